#include "solver/analysis/solve.h"

#include <cmath>

#include <fmt/core.h>

#include "solver/live/moves/choose_moves.h"
#include "solver/live/reaction.h"
#include "solver/live/repair/placer.h"
#include "solver/live/repair/repair.h"
#include "solver/live/repair/rerouting.h"
#include "solver/live/shedding/admission.h"
#include "solver/live/shedding/first_shedding.h"
#include "solver/live/splitting/share_descent.h"
#include "solver/live/splitting/split_moves.h"
#include "solver/methods/method_run.h"
#include "solver/model/comparison.h"
#include "solver/model/constraints.h"
#include "solver/model/input_error.h"
#include "solver/model/under_policy.h"
#include "solver/search/policy_search.h"
#include "solver/search/response/construct.h"
#include "solver/survival/survival_search.h"

namespace fluxo {
namespace {

// Handing the result over takes about so many times as long as taking the start in.
constexpr double kFinishPerStart = 4;
// The same where the start is the IGP's routing, which most demands keep.
constexpr double kSteeringFinishPerStart = 0.5;
// Under a policy that sheds: of the time for the search that tries to fit all, and of the rest for
// the one that takes shed demands back.
constexpr double kSpreadingShare = 0.4;
constexpr double kAdmissionShare = 0.6;
// As kFinishPerStart, where shed demands are then offered the room that has come free.
constexpr double kSheddingFinishPerStart = 10;
// Where demands may split: of the budget for choosing their shares, and of the rest for the search
// that goes on with those.
constexpr double kSharesShare = 0.7;
constexpr double kLastPathsShare = 0.9;
// Under survive, of the budget for the search that knows only the intact network: if it only makes
// a start, and if its paths stay or it has hot arcs to relieve.
constexpr double kStartShareBeforeSurvival = 0.1;
constexpr double kIntactShare = 0.5;
// Just enough that a move which gains nothing is taken back.
constexpr double kLeastMovePrice = 1e-9;
// Of the time for GA + ILS.
constexpr double kGeneticShare = 0.6;
// The default GA has settled after so many generations without a gain.
constexpr std::size_t kGeneticPatience = 15;

void carry_on(PolicySearch& search, const Policy& policy, const SolveOptions& options,
              Budget budget) {
  // Overload that is going to be shed is not worth spreading.
  while (!budget.exhausted() && !(policy.sheds() && search.proof().overloaded) &&
         !(options.stop_when_settled ? search.settled() : search.optimal())) {
    search.step(budget);
    search.prove(budget.deadline);
    options.report(summarize(policy, search.figures(), search.proof()));
  }
}

PolicySearch improved(const Assignment& start, const Policy& policy, const SolveOptions& options,
                      const Budget& budget, Team& team) {
  PolicySearch search(start, policy, team, options.seed);
  carry_on(search, policy, options, budget);
  return search;
}

// All of the method but the default ILS.
Assignment run_method(const Assignment& start, const Policy& policy, const SolveOptions& options,
                      const Budget& budget, Team& team) {
  const Method method = options.method;
  const bool classic = options.preset == Preset::kClassic;
  if (start.problem().size() == 0 || (method == Method::kIls && !classic)) {
    return start;
  }
  const Parameters parameters = options.tuned(classic ? classic_parameters(start.problem(), method)
                                                      : default_parameters(start.problem()));
  MethodRun run(start, policy, options.preset, parameters, team, Random(options.seed),
                [&](const Figures& figures) { options.report(summarize(policy, figures, {})); });
  if (method == Method::kGa || method == Method::kGaIls) {
    const double share = method == Method::kGa ? 1 : kGeneticShare;
    run.evolve({budget.deadline.share(share), budget.kicks}, SolveOptions::kKicksPerIteration,
               options.stop_when_settled && !classic ? kGeneticPatience : parameters.generations);
  } else {
    run.construct(budget.deadline);
  }
  if (method == Method::kDescent) {
    run.descend_steepest(budget.deadline);
  } else if (method == Method::kRandomDescent) {
    run.descend_at_random(budget.deadline);
  } else if (method == Method::kIls) {
    run.descend_at_random(budget.deadline);
    run.iterate(parameters.descent_misses, budget);
  } else if (method == Method::kGaIls && classic) {
    run.iterate(parameters.ils_descent_misses, budget);
  }
  // One number cannot weigh all concerns.
  Incumbent best(run.best(), policy);
  if (LaterConcerns later(policy, team, Random(options.seed)); later.matter(best.figures())) {
    later.descend(best.assignment(), budget.deadline,
                  [&](const Assignment& candidate) { best.offer(candidate, policy, team); });
  }
  return best.assignment();
}

Solution solution_of(const Network& network, const Policy& policy, Routing routing,
                     const Proof& proof = {}) {
  const Summary summary = routing.summary(network, policy, proof);
  return {std::move(routing), summary, proof};
}

// `routing` is `start`, with the demands that are no commodities.
Solution solve_with_splits(const Assignment& start, const Routing& routing, const Policy& policy,
                           const SolveOptions& options, Budget budget, Team& team) {
  const Network& network = start.problem().network();
  PolicySearch whole(start, policy, team, options.seed);
  SplitResult found;
  budget.lend(kSharesShare, [&](Budget& own) {
    found = search_splits(whole, policy, routing, options.seed, team, own);
  });
  if (!found.redivided) {
    whole.offer(Assignment(start.problem(), found.routing, team));
    carry_on(whole, policy, options, budget);
    make_moves(network, whole.best().moves_from(found.routing), found.routing);
    return solution_of(network, policy, std::move(found.routing), whole.proof());
  }
  const Problem problem(network, policy, found.routing);
  const PolicySearch search =
      improved(Assignment(problem, found.routing, team), policy, options,
               {budget.deadline.share(kLastPathsShare), budget.kicks}, team);
  make_moves(network, search.best().moves_from(found.routing), found.routing);
  const std::vector<DemandId> split = found.routing.split_demands();
  ShareDescent descent(network, policy, search.congestion_weight());
  descent.set_least_peak(found.least_peak);
  descent.improve(found.routing, split, budget.deadline);
  descent.drop_idle_parts(found.routing, split);

  // Both searches' proofs hold for all shares.
  const auto bound_by = [&](const Proof& proof) {
    return found.routing.summary(network, policy, proof).lower_bound;
  };
  Proof proof = bound_by(whole.proof()) > bound_by(search.proof()) ? whole.proof() : search.proof();
  proof.raise_least_peak(std::max(found.least_peak, search.proof().least_peak), policy);
  return solution_of(network, policy, std::move(found.routing), proof);
}

Solution solve_by_steering(const Network& network, const Policy& policy,
                           const SolveOptions& options) {
  Budget budget = options.budget();
  const Clock::time_point begin = Clock::now();
  Routing routing = route_by_igp(network, policy);
  if (policy.only_igp()) {
    return solution_of(network, policy, std::move(routing));
  }
  Team team(options.threads);
  const Problem problem(network, policy, routing);
  const Assignment start(problem, routing, team);
  budget.deadline = budget.deadline.earlier_by(kSteeringFinishPerStart * seconds_since(begin));
  PolicySearch search = improved(start, policy, options, budget, team);
  search.offer(with_less_steering(search.best(), policy));
  make_moves(network, search.best().moves_from(start), routing);
  return solution_of(network, policy, std::move(routing), search.proof());
}

// Routes all that has a path, whatever the policy says of overload.
Solution solve_spreading(const Network& network, const Policy& policy,
                         const SolveOptions& options) {
  if (network.graph().steers()) {
    return solve_by_steering(network, policy, options);
  }
  if (options.method == Method::kCspf) {
    return solution_of(network, policy, route_by_cspf(network));
  }
  Budget budget = options.budget();
  Team team(options.threads);
  const ShortestPaths shortest(network, team);
  if (options.method == Method::kShortestPath) {
    return solution_of(network, policy, shortest.routing());
  }
  const Clock::time_point begin = Clock::now();
  const Problem problem = shortest.problem(policy);
  const Assignment start = shortest.assignment(problem, team);
  budget.deadline = budget.deadline.earlier_by(kFinishPerStart * seconds_since(begin));
  if (problem.may_split()) {
    return solve_with_splits(start, shortest.routing(), policy, options, budget, team);
  }
  if (policy.sheds() && options.method == Method::kIls && options.preset == Preset::kDefault &&
      plainly_overloaded(start, team, budget.deadline)) {
    return solution_of(network, policy, shortest.routing(), {.overloaded = true});
  }
  const Assignment found = run_method(start, policy, options, budget, team);
  if (options.preset == Preset::kClassic ||
      (options.method != Method::kIls && options.method != Method::kGaIls)) {
    return solution_of(network, policy, shortest.routing(&found));
  }
  const PolicySearch search = improved(found, policy, options, budget, team);
  return solution_of(network, policy, shortest.routing(&search.best()), search.proof());
}

Solution reoptimize_intact(const Network& network, const Policy& policy, const Routing& start,
                           const SolveOptions& options, MoveLimits limits,
                           bool start_in_use = true) {
  std::optional<std::uint64_t>& max_moves = limits.max_moves;
  Budget budget = options.budget();
  Team team(options.threads);
  Budget admitting = options.share(kAdmissionShare).budget();
  auto [routing, admitted] = admit(
      network, policy, start, Claims(network),
      {.limits = {max_moves}, .seed = options.seed, .start_in_use = start_in_use}, team, admitting);
  const auto spend_moves = [&](const Routing& from, const Routing& to) {
    if (max_moves) {
      *max_moves -= RoutingComparison(network, from, network, to).count_moves();
    }
  };
  spend_moves(start, routing);
  if (may_split(policy, network.demands())) {
    const Routing before = routing;
    budget.lend(kSharesShare, [&, &routing = routing](Budget& own) {
      routing = resplit(network, policy, before, {max_moves}, options.seed, team, own);
    });
    spend_moves(before, routing);
    if (policy.sheds()) {
      shed_to_fit(network, policy, {}, routing, budget.deadline);  // other shares may leave room
    }
  }

  const Clock::time_point begin = Clock::now();
  const Problem problem(network, policy, routing);
  const Assignment current(problem, routing, team);
  const double finish =
      routing.tally().shed_demands > 0 ? kSheddingFinishPerStart : kFinishPerStart;
  budget.deadline = budget.deadline.earlier_by(finish * seconds_since(begin));
  const PolicySearch search = improved(current, policy, options, budget, team);
  const Assignment next = choose_moves(current, search.best(), policy.intact(),
                                       search.congestion_weight(), limits, Deadline(options.stop));
  const std::optional<Followed> followed =
      follow(network, policy, {next.moves_from(current)},
             {.limits = {max_moves}, .equals_give_way = true}, routing);
  // The bound is about the demands that the search carried.
  Proof proof = followed && followed->readmitted ? Proof() : search.proof();
  proof.add_shedding(admitted);
  return solution_of(network, policy, std::move(routing), proof);
}

Solution solve_by_shedding(const Network& network, const Policy& policy,
                           const SolveOptions& options) {
  const bool default_ils = options.preset == Preset::kDefault && options.method == Method::kIls;
  const Clock::time_point begin = Clock::now();
  const Deadline deadline = options.budget().deadline;
  Solution solution =
      solve_spreading(network, policy, options.share(default_ils ? kSpreadingShare : 1));
  if (solution.summary.fits() && (!default_ils || options.stop_when_settled)) {
    return solution;
  }
  const Proof proof{.must_shed = solution.summary.fit == Fit::kDoesNotFit};
  Routing routing = std::move(solution.routing);
  if (!default_ils) {
    shed_to_fit(network, policy, {}, routing);
  }
  if (!default_ils || !shed_in_time(network, policy, routing, deadline)) {
    return solution_of(network, policy, std::move(routing), proof);
  }
  SolveOptions rest = options.left_since(begin);
  rest.iterations = options.share(1 - kSpreadingShare).iterations;
  solution = reoptimize_intact(network, policy, routing, rest, {}, false);
  solution.summary.fit = proof.must_shed ? Fit::kDoesNotFit : solution.summary.fit;
  return solution;
}

SolveOptions intact_part(const Policy& policy, const SolveOptions& options, double share) {
  SolveOptions part = options.share(share);
  part.stop_when_settled = part.stop_when_settled || policy.aims_at_survival();
  return part;
}

// Goes on from what a search of the intact network has found since `begin`.
Solution made_to_survive(const Network& network, const Policy& policy, Solution intact,
                         const SolveOptions& options, Clock::time_point begin,
                         const MoveLimits& limits) {
  intact.routing.reckon_failures(network);
  SurvivalTerms terms{limits, options.seed, options.stop_when_settled, intact.proof};
  if (options.on_progress) {
    terms.on_progress = [&](const Routing& best) {
      options.report(best.summary(network, policy, terms.proof));
    };
  }
  Team team(options.threads);
  SurvivalResult found = search_for_survival(network, policy, std::move(intact.routing), terms,
                                             team, options.left_since(begin).budget());
  return solution_of(network, policy, std::move(found.routing), found.proof);
}

Solution solve_to_survive(const Network& network, const Policy& policy,
                          const SolveOptions& options) {
  const Clock::time_point begin = Clock::now();
  const bool searches = options.method == Method::kIls && options.preset == Preset::kDefault;
  const Policy plain = policy.intact();
  const Network bare = under(plain, network);
  const double share = policy.aims_at_survival() ? kStartShareBeforeSurvival : kIntactShare;
  Solution intact =
      solve_spreading(bare, plain, searches ? intact_part(policy, options, share) : options);
  // Overload and the ceiling on utilisation come before any failure.
  if (searches && policy.aims_at_survival() && !policy.only_igp() && intact.summary.hot_arcs > 0) {
    intact = reoptimize_intact(bare, plain, intact.routing,
                               intact_part(policy, options.left_since(begin), kIntactShare), {});
  }
  repair(network, policy, {}, intact.routing);
  if (searches) {
    return made_to_survive(network, policy, std::move(intact), options, begin, {});
  }
  intact.routing.reckon_failures(network);
  return solution_of(network, policy, std::move(intact.routing), intact.proof);
}

}  // namespace

Budget SolveOptions::budget() const {
  Budget budget{Deadline(stop).within(seconds.value_or(kInfinity))};
  if (iterations && *iterations < Budget::kUnlimited / kKicksPerIteration) {
    budget.kicks = *iterations * kKicksPerIteration;
  }
  return budget;
}

Parameters SolveOptions::tuned(Parameters parameters) const {
  if (tune) {
    tune(parameters);
  }
  check_parameters(parameters);
  return parameters;
}

void SolveOptions::report(const Summary& best) const {
  if (on_progress) {
    on_progress(best);
  }
}

SolveOptions SolveOptions::left_since(Clock::time_point begin) const {
  SolveOptions options = *this;
  if (seconds) {
    options.seconds = std::max(0.0, *seconds - seconds_since(begin));
  }
  return options;
}

SolveOptions SolveOptions::share(double part) const {
  SolveOptions options = *this;
  if (seconds) {
    options.seconds = part * *seconds;
  }
  if (iterations) {
    options.iterations =
        static_cast<std::uint64_t>(std::ceil(part * static_cast<double>(*iterations)));
  }
  return options;
}

Policy policy_under(Method method, Policy policy) {
  if (method == Method::kIgp) {
    policy.segments = {Forwarding::kIgp};
  }
  return updated(std::move(policy), {});
}

void check_method(const Network& network, const Policy& policy, const SolveOptions& options) {
  if (policy.only_igp()) {
    return;
  }
  if (policy.segments.forwarding == Forwarding::kSegments &&
      (options.method != Method::kIls || options.preset != Preset::kDefault)) {
    throw InputError(options.preset == Preset::kClassic
                         ? "the classic preset does not go with forwarding segments"
                         : "forwarding segments needs the method ils or igp; the others give each "
                           "demand a path");
  }
  // The baselines say what routers do today, also for a network whose demands allow more.
  const bool baseline = options.method == Method::kCspf || options.method == Method::kShortestPath;
  const bool other = options.method != Method::kIls || options.preset != Preset::kDefault;
  if (other && !baseline && policy.aims_at_survival()) {
    throw InputError(fmt::format(
        "{} needs the default method and preset; the others know only the intact network",
        policy.failure_ceiling ? "failure_ceiling" : "the objective worst-utilization"));
  }
  if (other && (baseline ? policy.max_paths > 1 : may_split(policy, network.demands()))) {
    throw InputError(
        "max_paths above 1 needs the default method and preset; the others give each demand one "
        "path");
  }
}

Solution solve(const Network& given_network, const Policy& given_policy,
               const SolveOptions& options) {
  const Policy policy = policy_under(options.method, given_policy);
  check_method(given_network, policy, options);
  const Network network = under(policy, given_network);
  if (policy.survive.any()) {
    return solve_to_survive(network, policy, options);
  }
  if (!policy.sheds() || options.method == Method::kCspf ||
      options.method == Method::kShortestPath) {
    return solve_spreading(network, policy, options);
  }
  return solve_by_shedding(network, policy, options);
}

Solution reoptimize(const Network& network, const Policy& policy, Routing start,
                    const SolveOptions& options, std::optional<std::uint64_t> max_moves) {
  start.reckon_failures(network);
  if (policy.only_igp()) {
    return solution_of(network, policy, std::move(start));
  }
  if (start.tally().awaiting_reprotection > 0) {
    react(network, updated(policy, {.max_moves = 0}), {}, start);
  }
  if (!policy.survive.any()) {
    return reoptimize_intact(network, policy, start, options, {max_moves});
  }
  const Clock::time_point begin = Clock::now();
  // A search that knows nothing of failures may only relieve a routing that was made for them.
  const MoveLimits limits{.max_moves = max_moves, .relief_only = policy.aims_at_survival()};
  Solution intact{start};
  if (!limits.relief_only || start.figures(network, policy).hot_arcs > 0) {
    intact = reoptimize_intact(network, policy, start, intact_part(policy, options, kIntactShare),
                               limits);
  }
  const std::size_t moves = rerouting_between(start, intact.routing).moves.size();
  return made_to_survive(network, policy, std::move(intact), options, begin,
                         {.max_moves = limits.after(moves).max_moves, .price = kLeastMovePrice});
}

}  // namespace fluxo
