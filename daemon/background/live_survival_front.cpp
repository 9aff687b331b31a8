#include "daemon/background/live_survival_front.h"

#include "solver/live/repair/rerouting.h"

namespace fluxo {
namespace {

// The longest that the search for one point keeps the other searches waiting.
constexpr double kSurvivalPointSeconds = 1;

}  // namespace

LiveSurvivalFront::LiveSurvivalFront(Feed& feed, std::shared_ptr<const LiveProblem> problem,
                                     Team& team)
    : LiveFront(feed, std::move(problem), team),
      search_(live().state->network, live().state->policy, live().state->routing) {
  release_outdated_routings(feed, live().state->revision);
}

std::unique_ptr<LiveFront> LiveSurvivalFront::successor(std::shared_ptr<const LiveProblem> later,
                                                        const std::stop_token& /*abandon*/) && {
  return std::make_unique<LiveSurvivalFront>(feed(), std::move(later), team());
}

bool LiveSurvivalFront::step(const std::stop_token& interrupt) {
  const Snapshot state = live().state;
  if (!search_.settled()) {
    search_.step({.seconds = kSurvivalPointSeconds,
                  .threads = team().size(),
                  .seed = state->revision,
                  .stop = interrupt});
  }
  if (interrupt.stop_requested() || !search_.has_ends()) {
    return false;
  }
  std::vector<Front::Point> points = search_.points();
  for (Front::Point& point : points) {
    point.moves = rerouting_between(state->routing, *point.routing).moves.size();
  }
  Routing base = state->routing;
  base.forget_failure_loads();
  auto front =
      std::make_shared<Front>(live().problem, std::move(base), std::move(points), state->revision);
  front->live = state->summary;
  front->settled = search_.settled();
  shown_ = state;
  feed().publish({std::move(front), state->total_moves, state->restarts});
  return true;
}

}  // namespace fluxo
