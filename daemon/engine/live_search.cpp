#include "daemon/engine/live_search.h"

#include "solver/search/calm.h"

namespace fluxo {
namespace {

// A new bound alone is published once it narrows the gap to this share.
constexpr double kNarrowerGap = 0.7;

}  // namespace

LiveSearch::LiveSearch(Engine& engine, Snapshot state, const WarmStart& warm_start, Team& team)
    : engine_(&engine),
      state_(std::move(state)),
      problem_(state_->network, state_->routing),
      published_(problem_, state_->routing, team),
      search_(published_, state_->policy, team, state_->revision, warm_start) {}

bool LiveSearch::worth_telling(const Proof& proof) const {
  const Summary& now = state_->summary;
  const Summary then = summarize(state_->policy, now, proof);
  return then.fit != now.fit ||
         then.gap().value_or(kInfinity) < kNarrowerGap * now.gap().value_or(kInfinity);
}

void LiveSearch::step(const std::stop_token& interrupt, const std::stop_token& abandon) {
  Budget budget{Deadline(interrupt)};
  search_.step(budget);

  const Policy& policy = state_->policy;
  const std::optional<std::uint64_t> moves_left = state_->moves_left();
  const auto gains = [&](const Figures& figures) {
    return better(policy, figures, state_->summary, policy.min_gain);
  };
  Proposal proposal{.revision = revision(), .proof = search_.proof()};
  std::optional<Assignment> next;
  if (moves_left != 0 && considered_ != search_.figures() && gains(search_.figures())) {
    considered_ = search_.figures();
    next = choose_moves(published_, search_.best(), policy, moves_left, Deadline(abandon));
    if (gains(next->figures(policy.congestion))) {
      proposal.moves = next->moves_from(published_);
    }
  }
  // The search goes on only while it may still find a gain that could be published.
  const bool may_move =
      moves_left != proposal.moves.size() &&
      search_.may_beat(proposal.moves.empty() ? Figures(state_->summary) : search_.figures(),
                       policy.min_gain);
  proposal.settled = search_.settled() || (!may_move && search_.bound_settled());
  if (abandon.stop_requested() ||
      (proposal.moves.empty() && !proposal.settled && !worth_telling(proposal.proof))) {
    return;
  }
  Snapshot after = engine_->propose(proposal);
  if (after->revision == revision()) {
    if (next && after->moves_spent != state_->moves_spent) {
      published_ = std::move(*next);
    }
    state_ = std::move(after);
  }
}

}  // namespace fluxo
