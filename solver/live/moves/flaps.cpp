#include "solver/live/moves/flaps.h"

#include <algorithm>

namespace fluxo {

const Flaps::Histories& Flaps::histories() const {
  static const Histories none;
  return histories_ ? *histories_ : none;
}

void Flaps::observe(const Network& before, const Network& after, double hold_seconds,
                    Clock::time_point now) {
  if (hold_seconds == 0) {
    histories_.reset();
    return;
  }
  if (&before.graph() == &after.graph()) {
    return;
  }
  const auto hold =
      std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(hold_seconds));
  Histories histories = this->histories();
  std::erase_if(histories, [&](const auto& entry) {
    return now - entry.second.since >
           std::max<std::chrono::duration<double>>(kHoldsRemembered * hold, entry.second.hold);
  });
  after.arcs().for_each([&](ArcId id, const Arc& arc) {
    const ArcId old = before.arcs().namesake(after.arcs(), id);
    const bool up = after.graph().usable(id);
    if (old == kNone<ArcId> || before.graph().usable(old) == up) {
      return;
    }
    if (up) {
      History& history = histories[arc.name];
      history = {now, true, history.hold};
    } else if (const auto known = histories.find(arc.name); known != histories.end()) {
      History& history = known->second;
      history = {now, false, std::max({history.hold, hold, 2 * (now - history.since)})};
    }
  });
  histories_ = std::make_shared<const Histories>(std::move(histories));
}

Flaps::Hold Flaps::held(const Network& network, Clock::time_point now) const {
  Hold hold;
  if (!histories_) {
    return hold;
  }
  for (const auto& [name, history] : *histories_) {
    const std::optional<ArcId> arc = network.arcs().find(name);
    if (arc && history.up && now < history.since + history.hold) {
      hold.arcs.push_back(*arc);
      hold.until = std::min(hold.until, history.since + history.hold);
    }
  }
  std::ranges::sort(hold.arcs);
  return hold;
}

}  // namespace fluxo
