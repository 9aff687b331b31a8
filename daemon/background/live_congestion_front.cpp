#include "daemon/background/live_congestion_front.h"

#include <algorithm>

namespace fluxo {
namespace {

// A front that has both its ends is published after this many seconds, even if it is still sparse.
constexpr double kFrontPatience = 2;
// By then, those who waited for a front have fetched it.
constexpr double kFetchSeconds = 0.5;

}  // namespace

LiveCongestionFront::LiveCongestionFront(Feed& feed, std::shared_ptr<const LiveProblem> problem,
                                         Team& team)
    : LiveFront(feed, std::move(problem), team),
      search_(live().published, live().state->routing, live().state->policy, team,
              live().state->revision) {}

const Assignment& LiveCongestionFront::best() const {
  return *best_under(live().state->policy, search_.front()).assignment;
}

double LiveCongestionFront::drift_to(const LiveProblem& later) {
  if (drift_problem_.lock() != later.problem) {
    drift_ = drift_between(search_.problem(), *later.problem);
    drift_problem_ = later.problem;
  }
  return drift_;
}

bool LiveCongestionFront::mends_for(const LiveProblem& later) {
  return search_.suits(drift_to(later), later.state->policy);
}

std::unique_ptr<LiveFront> LiveCongestionFront::successor(std::shared_ptr<const LiveProblem> later,
                                                          const std::stop_token& abandon) && {
  auto next = std::make_unique<LiveCongestionFront>(feed(), std::move(later), team());
  const double drift = drift_to(next->live());
  next->published_at_ = published_at_;
  if (seconds_since(published_at_) > kFetchSeconds) {
    release_outdated_routings(feed(), next->live().state->revision);
  }
  next->search_.inherit(std::move(search_), drift, Deadline(abandon));
  next->publish();
  return next;
}

void LiveCongestionFront::trade(LiveSearch& search) {
  if (!live().state->settled) {
    search.offer(best(), settled());
  }
  offer(search.best());
  if (search_.wants_start()) {
    search_.take_start(search.warm_start(), search.gap());
  }
}

void LiveCongestionFront::offer(const Assignment& assignment) {
  if (const Figures figures = assignment.figures(live().state->policy);
      std::exchange(offered_, figures) != figures) {
    search_.offer(assignment);
  }
  publish();
}

bool LiveCongestionFront::step(const std::stop_token& interrupt) {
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

std::size_t LiveCongestionFront::moves_to(const Assignment& point) const {
  return live().problem->may_split() ? point.moves_from(live().state->routing).size()
                                     : point.differences(live().published).size();
}

void LiveCongestionFront::count_moves(std::span<const Individual> members, Front& front) {
  if (published() && shown_state_->total_moves != live().state->total_moves) {
    shown_.clear();
  }
  team().for_each(members.size(), [&](std::size_t i, std::size_t) {
    const auto known = shown_.find(members[i].serial);
    front.points[i].moves =
        known != shown_.end() ? known->second : moves_to(*members[i].assignment);
  });
  shown_.clear();
  for (std::size_t i = 0; i < members.size(); ++i) {
    shown_[members[i].serial] = front.points[i].moves.value();
  }
}

void LiveCongestionFront::publish() {
  const Snapshot& state = live().state;
  const std::vector<Individual> members = search_.points();
  const bool ready = search_.filled() || (search_.has_ends() && seconds_ > kFrontPatience);
  const auto shown = [&](const Individual& member) { return shown_.contains(member.serial); };
  if (!ready || (state == shown_state_ && settled() == shown_settled_ &&
                 members.size() == shown_.size() && std::ranges::all_of(members, shown))) {
    return;
  }
  Proof proof{.overloaded = search_.proof().overloaded || state->proof.overloaded,
              .least_peak = std::max(search_.proof().least_peak, state->proof.least_peak)};
  proof.add_shedding(state->proof);
  auto front = std::make_shared<Front>(live().problem, state->routing, members, state->policy,
                                       proof, state->revision);
  front->live = state->summary;
  front->settled = settled();
  count_moves(members, *front);
  published_at_ = Clock::now();
  shown_state_ = state;
  shown_settled_ = settled();
  feed().publish({std::move(front), state->total_moves, state->restarts});
}

}  // namespace fluxo
