#include "daemon/background/errand_work.h"

#include "solver/live/moves/idle_steering.h"
#include "solver/live/moves/move_price.h"
#include "solver/live/shedding/admission.h"
#include "solver/live/splitting/split_moves.h"

namespace fluxo {
namespace {

// The longest that the search for room for shed demands keeps the others waiting.
constexpr double kAdmissionSeconds = 5;
// The same for the search for splits. It first leaves the live search this long to do without them.
constexpr double kResplitSeconds = 2;
constexpr std::chrono::seconds kResplitPatience{1};

ErrandResult seek_room(const LiveProblem& live, Team& team, const Deadline& deadline) {
  const State& state = *live.state;
  Budget budget{deadline.within(kAdmissionSeconds)};
  const Flaps::Hold hold = state.flaps.held(state.network, Clock::now());
  const AdmissionTerms terms{{.max_moves = state.moves_left(), .held = hold.arcs, .safe = true},
                             std::max(state.policy.min_gain, live.noise),
                             state.revision};
  const Admission admission = admit(state.network, state.policy, state.routing,
                                    Claims(state.network, &state.routing), terms, team, budget);
  Proposal proposal{state.revision, rerouting_between(state.routing, admission.routing),
                    state.proof, false, state.restarts};
  proposal.proof.must_shed = admission.must_shed;
  const bool may_gain = admission.routing.tally().shed_demands > 0 && state.moves_left() != 0;
  return {std::move(proposal), may_gain ? hold.until : Clock::time_point::max()};
}

ErrandResult seek_splits(const LiveProblem& live, Team& team, const Deadline& deadline) {
  const State& state = *live.state;
  Budget budget{deadline.within(kResplitSeconds)};
  const Flaps::Hold hold = state.flaps.held(state.network, Clock::now());
  const MoveLimits limits{.max_moves = state.moves_left(),
                          .held = hold.arcs,
                          .noise = live.noise,
                          .price = move_price(state.policy, *live.problem),
                          .safe = true,
                          .staying = live.moved};
  const Routing routing =
      resplit(state.network, state.policy, state.routing, limits, state.revision, team, budget);
  return {{state.revision, rerouting_between(state.routing, routing), state.proof, false,
           state.restarts},
          state.moves_left() != 0 ? hold.until : Clock::time_point::max()};
}

ErrandResult take_back(const LiveProblem& live, const Deadline& deadline) {
  const State& state = *live.state;
  ErrandResult result{{state.revision, {}, state.proof, false, state.restarts}};
  const Flaps::Hold hold = state.flaps.held(state.network, Clock::now());
  std::vector<Move> moves = idle_steering(
      state.network, state.policy, state.routing,
      {.max_moves = state.moves_left(), .held = hold.arcs, .noise = live.noise}, deadline);
  const bool too_soon = !moves.empty() && Clock::now() < live.steering_held;
  result.again = too_soon ? live.steering_held : hold.until;
  result.proposal.rerouting.moves = too_soon ? std::vector<Move>() : std::move(moves);
  return result;
}

}  // namespace

Clock::duration patience_of(const State& state, Errand errand) {
  // The live search would spend the last moves on relief, though only a split may end the overload.
  const bool pressing = state.policy.max_moves && state.summary.hot_arcs > 0;
  return errand == Errand::kResplit && !pressing ? kResplitPatience : Clock::duration();
}

bool calls_for(const LiveProblem& live, Errand errand) {
  const State& state = *live.state;
  if (state.settled || state.moves_left() == 0) {
    return false;
  }
  switch (errand) {
    case Errand::kSeekRoom:
      return state.summary.shed_demands > 0;
    case Errand::kResplit:
      return live.problem->may_split();
    case Errand::kTakeBack:
      return state.summary.steered > 0;
  }
  return false;
}

ErrandResult find_proposal(Errand errand, const LiveProblem& live, Team& team,
                           const Deadline& deadline) {
  switch (errand) {
    case Errand::kSeekRoom:
      return seek_room(live, team, deadline);
    case Errand::kResplit:
      return seek_splits(live, team, deadline);
    case Errand::kTakeBack:
      return take_back(live, deadline);
  }
  return {};
}

}  // namespace fluxo
