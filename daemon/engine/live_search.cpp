#include "daemon/engine/live_search.h"

namespace fluxo {
namespace {

// A new bound alone is published once it narrows the gap to this share.
constexpr double kNarrowerGap = 0.7;
// Gains are published, and the front gets its turn, only between rounds.
constexpr std::uint64_t kMostKicksPerRound = 200'000;

}  // namespace

LiveSearch::LiveSearch(Engine& engine, std::shared_ptr<Task> task, const WarmStart& warm_start,
                       Team& team, std::stop_token abandon)
    : engine_(&engine),
      task_(std::move(task)),
      abandon_(std::move(abandon)),
      search_(task_->published, task_->state->policy, team, task_->state->revision, warm_start) {}

void LiveSearch::step(const std::stop_token& interrupt) {
  Budget budget{Deadline(interrupt), kMostKicksPerRound};
  search_.step(budget);
  report();
}

void LiveSearch::offer(const Assignment& assignment, bool last) {
  search_.offer(assignment);
  offers_ended_ = last;
  report();
}

bool LiveSearch::worth_telling(const Proof& proof) const {
  const Summary& now = task_->state->summary;
  const Summary then = summarize(task_->state->policy, now, proof, now);
  return then.fit != now.fit || then.utilization_ceiling != now.utilization_ceiling ||
         then.congestion_ceiling != now.congestion_ceiling ||
         then.gap().value_or(kInfinity) < kNarrowerGap * now.gap().value_or(kInfinity);
}

std::optional<Assignment> LiveSearch::choose(const MoveLimits& limits) {
  const State& state = *task_->state;
  if (limits.max_moves == 0 || considered_ == std::pair(search_.figures(), limits.held) ||
      !gains(search_.figures(), least_gain())) {
    return std::nullopt;
  }
  considered_.emplace(search_.figures(), limits.held);
  Assignment next = choose_moves(task_->published, search_.best(), state.policy,
                                 search_.congestion_weight(), limits, Deadline(abandon_));
  return gains(next.figures(state.policy), state.policy.min_gain) ? std::optional(std::move(next))
                                                                  : std::nullopt;
}

void LiveSearch::report() {
  const Snapshot state = task_->state;
  const Flaps::Hold hold = state->flaps.held(state->network, Clock::now());
  const MoveLimits limits{state->moves_left(), hold.arcs, task_->noise};
  std::optional<Assignment> next = choose(limits);
  Proposal proposal{
      .revision = state->revision, .proof = search_.proof(), .restarts = state->restarts};
  proposal.proof.must_shed = state->proof.must_shed;
  if (next) {
    proposal.plan.moves = next->moves_from(task_->published);
  }

  // The search goes on only while it may still find a gain that could be published.
  const bool may_move =
      limits.max_moves != proposal.plan.moves.size() &&
      search_.may_beat(next && hold.arcs.empty() ? search_.figures() : Figures(state->summary),
                       least_gain());
  const bool was_resting =
      std::exchange(resting_, search_.settled() || (!may_move && search_.bound_settled()));
  const bool held_back = may_move && !hold.arcs.empty() && gains(search_.figures(), least_gain());
  release_ = held_back ? hold.until : Clock::time_point::max();
  proposal.settled =
      resting_ && (!may_move || offers_ended_) && !held_back && !task_->admission_due;
  const bool news =
      next || proposal.settled || (resting_ && !was_resting) || worth_telling(proposal.proof);
  if (abandon_.stop_requested() || !news) {
    return;
  }
  proposal.prices = std::make_shared<const Prices>(
      Prices{state->policy, state->network.arcs(), search_.prices()});
  Snapshot after = engine_->propose(proposal);
  if (task_->answers(*after)) {
    if (next && after->moves_spent != state->moves_spent) {
      task_->published = std::move(*next);
    }
    task_->state = std::move(after);
  }
}

}  // namespace fluxo
