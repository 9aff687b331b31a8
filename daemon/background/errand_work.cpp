#include "daemon/background/errand_work.h"

#include "solver/live/moves/idle_steering.h"
#include "solver/live/moves/move_price.h"
#include "solver/live/rollout/safe_moves.h"
#include "solver/live/shedding/admission.h"
#include "solver/live/splitting/split_moves.h"
#include "solver/survival/survival_search.h"

namespace fluxo {
namespace {

// The longest that the search for room for shed demands keeps the others waiting.
constexpr double kAdmissionSeconds = 5;
// The same for the search for splits. It first leaves the live search this long to do without them.
constexpr double kResplitSeconds = 2;
constexpr std::chrono::seconds kResplitPatience{1};
// The same for the search for survival, which goes on afterwards if it has not settled. If it only
// chooses backups, it waits longer for the paths.
constexpr double kSurvivalSeconds = 2;
constexpr std::chrono::milliseconds kSurvivalPatience{300};
constexpr std::chrono::seconds kBackupsPatience{2};
constexpr int kMostSurvivalSearches = 4;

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
  proposal.proof.add_shedding(admission.proof);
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

ErrandResult reckon_failures(const State& state, const Deadline& deadline) {
  Routing routing = state.routing;
  routing.reckon_failures(state.network, deadline);
  return {{state.revision,
           {},
           state.proof,
           state.settled,
           state.restarts,
           nullptr,
           std::make_shared<const Routing>(std::move(routing))},
          state.settled ? Clock::time_point::max() : Clock::now()};
}

// Proposes what a search for survival has found, if the engine would take it. So going on does not
// repeat a refusal.
void propose_if_worthwhile(const LiveProblem& live, const MoveLimits& limits,
                           const SurvivalResult& found, ErrandResult& result) {
  const State& state = *live.state;
  const Policy& policy = state.policy;
  Routing next = state.routing;
  Rerouting rerouting = rerouting_between(next, found.routing);
  const std::optional<Followed> followed =
      follow(state.network, policy, rerouting, {limits, policy.min_gain}, next);
  const Figures before = state.routing.figures(state.network, policy);
  const Figures after = next.figures(state.network, policy);
  const bool goes_on = live.errands[Errand::kSurvive].again != Clock::time_point::max();
  const double least_gain =
      std::max({policy.min_gain, live.noise, goes_on ? kWorthMovingAgain : 0});
  if (followed && worth(policy, after, before) > least_gain &&
      pays_for(policy, limits, after, before, static_cast<double>(followed->moves))) {
    const bool whole = followed->moves == rerouting.moves.size();
    result.again = found.settled && whole ? result.again : Clock::now();
    result.proposal.rerouting = std::move(rerouting);
  }
}

ErrandResult seek_survival(const LiveProblem& live, Team& team, const Deadline& deadline) {
  const State& state = *live.state;
  const Flaps::Hold hold = state.flaps.held(state.network, Clock::now());
  SurvivalTerms terms{.limits = {.max_moves = state.moves_left(),
                                 .held = hold.arcs,
                                 .price = move_price(state.policy, *live.problem),
                                 .safe = true},
                      .seed = state.version,
                      .proof = state.proof};
  ErrandResult result{{state.revision, {}, state.proof, false, state.restarts},
                      state.moves_left() != 0 ? hold.until : Clock::time_point::max()};
  // The search does not know which moves have a safe order. Where its gain rests on some that have
  // none, it is made again with those demands on their paths.
  for (int search = 0; search < kMostSurvivalSearches; ++search) {
    const SurvivalResult found =
        search_for_survival(state.network, state.policy, state.routing, terms, team,
                            {deadline.within(kSurvivalSeconds)});
    terms.proof = result.proposal.proof = found.proof;
    propose_if_worthwhile(live, terms.limits, found, result);
    if (!result.proposal.rerouting.empty()) {
      break;
    }
    const std::vector<DemandId> stuck =
        stuck_demands(state.network.graph(), state.routing, found.routing,
                      changed_routes(state.routing, found.routing));
    if (stuck.empty()) {
      break;
    }
    terms.anchored.insert(terms.anchored.end(), stuck.begin(), stuck.end());
    sort_unique(terms.anchored);
    terms.bounds = false;
  }
  return result;
}

}  // namespace

Clock::duration patience_of(const State& state, Errand errand) {
  if (errand == Errand::kSurvive) {
    return state.policy.aims_at_survival() || state.routing.lacks_failure_loads()
               ? kSurvivalPatience
               : kBackupsPatience;
  }
  // The live search would spend the last moves on relief, though only a split may end the overload.
  const bool pressing = state.policy.max_moves && state.summary.hot_arcs > 0;
  return errand == Errand::kResplit && !pressing ? kResplitPatience : Clock::duration();
}

bool calls_for(const LiveProblem& live, Errand errand) {
  const State& state = *live.state;
  // With no moves to make, there is still its bound to prove.
  if (errand == Errand::kSurvive) {
    return state.policy.survive.any() && (!state.settled || state.routing.lacks_failure_loads());
  }
  if (state.settled || state.moves_left() == 0) {
    return false;
  }
  switch (errand) {
    case Errand::kSeekRoom:
      return state.summary.shed_demands > 0;
    case Errand::kResplit:
      return live.problem->may_split();
    case Errand::kTakeBack:
      return state.summary.steered > 0 && !state.policy.aims_at_survival();
    case Errand::kSurvive:
      break;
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
    case Errand::kSurvive:
      return live.state->routing.lacks_failure_loads() ? reckon_failures(*live.state, deadline)
                                                       : seek_survival(live, team, deadline);
  }
  return {};
}

}  // namespace fluxo
