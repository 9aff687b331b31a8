#include "daemon/background/live_front.h"

#include <algorithm>

namespace fluxo {
namespace {

// A front that has both its ends is published after this many seconds, even if it is still sparse.
constexpr double kFrontPatience = 2;
// By then, those who waited for a front have fetched it.
constexpr double kFetchSeconds = 0.5;

}  // namespace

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

LiveFront::LiveFront(Feed& feed, std::shared_ptr<const LiveProblem> live, Team& team)
    : feed_(&feed),
      live_(std::move(live)),
      team_(&team),
      search_(live_->published, live_->state->routing, live_->state->policy, team,
              live_->state->revision) {}

const Assignment& LiveFront::best() const {
  return *best_under(live_->state->policy, search_.front()).assignment;
}

void LiveFront::inherit(std::unique_ptr<LiveFront> earlier, double drift,
                        const std::stop_token& abandon) {
  published_at_ = earlier->published_at_;
  if (seconds_since(published_at_) > kFetchSeconds) {
    release_outdated_routings(*feed_, live_->state->revision);
  }
  search_.inherit(std::move(earlier->search_), drift, Deadline(abandon));
  publish();
}

void LiveFront::offer(const Assignment& assignment) {
  if (const Figures figures = assignment.figures(live_->state->policy);
      std::exchange(offered_, figures) != figures) {
    search_.offer(assignment);
  }
  publish();
}

bool LiveFront::step(const std::stop_token& interrupt) {
  const Clock::time_point start = Clock::now();
  Budget budget{Deadline(interrupt)};
  const bool completed = search_.step(budget);
  seconds_ += seconds_since(start);
  if (interrupt.stop_requested()) {
    return false;
  }
  publish();
  return completed;
}

std::size_t LiveFront::moves_to(const Assignment& point) const {
  return live_->problem->may_split() ? point.moves_from(live_->state->routing).size()
                                     : point.differences(live_->published).size();
}

void LiveFront::count_moves(std::span<const Individual> members, Front& front) {
  if (published() && shown_state_->total_moves != live_->state->total_moves) {
    shown_.clear();
  }
  team_->for_each(members.size(), [&](std::size_t i, std::size_t) {
    const auto known = shown_.find(members[i].serial);
    front.points[i].moves =
        known != shown_.end() ? known->second : moves_to(*members[i].assignment);
  });
  shown_.clear();
  for (std::size_t i = 0; i < members.size(); ++i) {
    shown_[members[i].serial] = front.points[i].moves.value();
  }
}

void LiveFront::publish() {
  const Snapshot& state = live_->state;
  const std::vector<Individual> members = search_.points();
  const bool ready = search_.filled() || (search_.has_ends() && seconds_ > kFrontPatience);
  const auto shown = [&](const Individual& member) { return shown_.contains(member.serial); };
  if (!ready || (state == shown_state_ && settled() == shown_settled_ &&
                 members.size() == shown_.size() && std::ranges::all_of(members, shown))) {
    return;
  }
  const Proof proof{.overloaded = search_.proof().overloaded || state->proof.overloaded,
                    .least_peak = std::max(search_.proof().least_peak, state->proof.least_peak),
                    .must_shed = state->proof.must_shed};
  auto front = std::make_shared<Front>(live_->problem, state->routing, members, state->policy,
                                       proof, state->revision);
  front->live = state->summary;
  front->settled = settled();
  count_moves(members, *front);
  published_at_ = Clock::now();
  shown_state_ = state;
  shown_settled_ = settled();
  feed_->publish({std::move(front), state->total_moves, state->restarts});
}

}  // namespace fluxo
