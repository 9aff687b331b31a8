#pragma once

#include <chrono>
#include <map>
#include <string>

#include "clients/formats/routers/dump_changes.h"

namespace fluxo::connect {

using Moment = std::chrono::steady_clock::time_point;

inline double seconds_between(Moment earlier, Moment later) {
  return std::chrono::duration<double>(later - earlier).count();
}

// How long each of the daemon's nodes, or each of its arcs, has been missing from the databases.
class Absences {
 public:
  template <class Elements>
  void update(const Elements& live, const Elements& seen, Moment now) {
    const auto present = formats::by_id(seen);
    std::map<std::string, Moment> missing;
    for (const auto& element : live) {
      if (!present.contains(element.id())) {
        const auto known = since_.find(element.id());
        missing.emplace(element.id(), known == since_.end() ? now : known->second);
      }
    }
    since_ = std::move(missing);
    now_ = now;
  }

  // At the last update. False for an element that was there.
  bool lasts(const std::string& id, double seconds) const {
    const auto known = since_.find(id);
    return known != since_.end() && seconds_between(known->second, now_) >= seconds;
  }

  // The next update counts from 0 again.
  void forget(const std::string& id) { since_.erase(id); }

 private:
  std::map<std::string, Moment> since_;
  Moment now_;
};

}  // namespace fluxo::connect
