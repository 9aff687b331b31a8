#include "daemon/background/live_survival_front.h"

#include "solver/live/repair/rerouting.h"

namespace fluxo {
namespace {

// The longest that the search for one point keeps the other searches waiting.
constexpr double kSurvivalPointSeconds = 1;

}  // namespace

LiveSurvivalFront::LiveSurvivalFront(Feed& feed, std::shared_ptr<const LiveProblem> live,
                                     std::size_t threads)
    : feed_(&feed),
      live_(std::move(live)),
      threads_(threads),
      search_(live_->state->network, live_->state->policy, live_->state->routing) {}

bool LiveSurvivalFront::step(const std::stop_token& interrupt) {
  const Snapshot state = live_->state;
  if (!search_.settled()) {
    search_.step({.seconds = kSurvivalPointSeconds,
                  .threads = threads_,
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
      std::make_shared<Front>(live_->problem, std::move(base), std::move(points), state->revision);
  front->live = state->summary;
  front->settled = search_.settled();
  shown_ = state;
  feed_->publish({std::move(front), state->total_moves, state->restarts});
  return true;
}

}  // namespace fluxo
