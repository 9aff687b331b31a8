#include "daemon/engine/live_search.h"

#include "solver/search/calm.h"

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
      search_(task_->published, task_->state->policy, team, task_->revision(), warm_start) {}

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
  const Summary then = summarize(task_->state->policy, now, proof);
  return then.fit != now.fit || then.utilization_ceiling != now.utilization_ceiling ||
         then.congestion_ceiling != now.congestion_ceiling ||
         then.gap().value_or(kInfinity) < kNarrowerGap * now.gap().value_or(kInfinity);
}

void LiveSearch::report() {
  const Snapshot state = task_->state;
  const Policy& policy = state->policy;
  const std::optional<std::uint64_t> moves_left = state->moves_left();
  const auto gains = [&](const Figures& figures) {
    return better(policy, figures, state->summary, policy.min_gain);
  };

  Proposal proposal{.revision = state->revision, .proof = search_.proof()};
  std::optional<Assignment> next;
  if (moves_left != 0 && considered_ != search_.figures() && gains(search_.figures())) {
    considered_ = search_.figures();
    next = choose_moves(task_->published, search_.best(), policy, search_.congestion_weight(),
                        moves_left, Deadline(abandon_));
    if (gains(next->figures(policy.congestion))) {
      proposal.moves = next->moves_from(task_->published);
    }
  }
  // The search goes on only while it may still find a gain that could be published.
  const bool may_move =
      moves_left != proposal.moves.size() &&
      search_.may_beat(proposal.moves.empty() ? Figures(state->summary) : search_.figures(),
                       policy.min_gain);
  const bool was_resting =
      std::exchange(resting_, search_.settled() || (!may_move && search_.bound_settled()));
  proposal.settled = resting_ && (!may_move || offers_ended_);
  const bool news = !proposal.moves.empty() || proposal.settled || (resting_ && !was_resting) ||
                    worth_telling(proposal.proof);
  if (abandon_.stop_requested() || !news) {
    return;
  }
  Snapshot after = engine_->propose(proposal);
  if (after->revision == state->revision) {
    if (next && after->moves_spent != state->moves_spent) {
      task_->published = std::move(*next);
    }
    task_->state = std::move(after);
  }
}

}  // namespace fluxo
