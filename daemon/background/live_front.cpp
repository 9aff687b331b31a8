#include "daemon/background/live_front.h"

#include "daemon/background/live_congestion_front.h"
#include "daemon/background/live_survival_front.h"

namespace fluxo {

std::unique_ptr<LiveFront> LiveFront::of(Feed& feed, std::shared_ptr<const LiveProblem> live,
                                         Team& team) {
  if (live->state->policy.survive.any()) {
    return std::make_unique<LiveSurvivalFront>(feed, std::move(live), team);
  }
  return std::make_unique<LiveCongestionFront>(feed, std::move(live), team);
}

void release_outdated_routings(Feed& feed, std::uint64_t revision) {
  PublishedFront published = feed.front();
  if (!published.front || !published.front->problem || published.front->revision >= revision) {
    return;
  }
  auto figures = std::make_shared<Front>(*published.front);
  figures->problem.reset();
  figures->base = {};
  for (Front::Point& point : figures->points) {
    point.assignment.reset();
    point.routing.reset();
  }
  published.front = std::move(figures);
  feed.publish(std::move(published));
}

}  // namespace fluxo
