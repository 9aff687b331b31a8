#pragma once

#include <map>
#include <memory>
#include <string>

#include "solver/model/network.h"
#include "solver/run/deadline.h"

namespace fluxo {

// Remembers which arcs have come back lately. One that fails again soon after is flapping: once it
// is back it is held, for twice as long as it had stayed up, and at least for the hold time. Copies
// share their memory.
class Flaps {
 public:
  // An arc that stays up for so many hold times is forgiven.
  static constexpr double kHoldsRemembered = 12;

  struct History {
    // When it last failed or came back.
    Clock::time_point since;
    bool up = true;
    Clock::duration hold{};

    bool operator==(const History&) const = default;
  };
  // By the arc's name.
  using Histories = std::map<std::string, History>;

  Flaps() = default;
  explicit Flaps(Histories histories)
      : histories_(std::make_shared<const Histories>(std::move(histories))) {}

  // Copies that have observed nothing since return the same object.
  const Histories& histories() const;

  // Notes the arcs that have failed or come back between the two networks.
  void observe(const Network& before, const Network& after, double hold_seconds,
               Clock::time_point now);

  struct Hold {
    ArcSet arcs;
    // When the first of them is released.
    Clock::time_point until = Clock::time_point::max();
  };
  Hold held(const Network& network, Clock::time_point now) const;

 private:
  // Null until an arc has come back.
  std::shared_ptr<const Histories> histories_;
};

}  // namespace fluxo
