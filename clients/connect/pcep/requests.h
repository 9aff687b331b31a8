#pragma once

#include <map>
#include <set>

#include "clients/connect/pcep/protocol/messages.h"
#include "solver/run/deadline.h"

namespace fluxo::connect::pcep {

// The paths that one router has requested during its session, and has not reported yet. FRR's
// requests have no names, so a request and the path that comes of it are matched by their labels.
class Requests {
 public:
  struct Entry {
    Request request;
    // Absent until it is answered.
    std::optional<Labels> labels;
    Clock::time_point answered;

    // The id of its demand. Empty until one is chosen.
    std::string demand;
  };

  const std::map<std::uint32_t, Entry>& entries() const { return entries_; }
  std::size_t unanswered() const { return unanswered_; }
  // Whether the path of this name came of a request.
  bool gave(const std::string& name) const { return adopted_.contains(name); }

  // It replaces an earlier one of the same number or name.
  void add(Request request);
  void set_demand(std::uint32_t id, std::string demand) {
    entries_.at(id).demand = std::move(demand);
  }
  // Drops an answered request that asks for the same.
  void drop_like(const Request& request);
  void drop(std::uint32_t id);
  void note_answer(std::uint32_t id, Labels labels, Clock::time_point now);
  // Drops the request, if any, whose answer the report shows. Only a path's first report can show
  // that of a request with no name.
  bool adopt(const std::string& name, const Report& report, bool first);
  void forget_path(const std::string& name) { adopted_.erase(name); }
  // Drops those that were answered before then. Returns whether there were any.
  bool expire(Clock::time_point before);

 private:
  std::map<std::uint32_t, Entry> entries_;
  std::size_t unanswered_ = 0;
  std::set<std::string> adopted_;
};

}  // namespace fluxo::connect::pcep
