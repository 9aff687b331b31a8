#include "solver/analysis/pareto.h"

#include "solver/analysis/survival_front.h"
#include "solver/live/repair/placer.h"
#include "solver/live/splitting/split_search.h"
#include "solver/model/constraints.h"
#include "solver/model/input_error.h"
#include "solver/model/under_policy.h"
#include "solver/pareto/classic_front.h"
#include "solver/pareto/front_search.h"
#include "solver/search/response/construct.h"

namespace fluxo {
namespace {

// Each step of the classic front but the last may take this share of the time that is left.
constexpr double kClassicStepShare = 0.5;
// Under survive, the search for the safe end gets the time of so many other points.
constexpr double kSafeEndWeight = 3;
// Of the time, for choosing what to shed.
constexpr double kSheddingShare = 0.3;
// Of the limits, for choosing the shares of NSGA-II's members.
constexpr double kMembersSharesShare = 0.12;

std::vector<Individual> classic_front(const Assignment& start, const Policy& policy,
                                      const SolveOptions& options, const Deadline& deadline,
                                      Team& team) {
  const Parameters parameters = options.tuned(classic_front_parameters(start.problem()));
  const Refinement refinement = parameters.refinement;
  const auto budget = [&](bool last) {
    return Budget{deadline.share(last ? 1 : kClassicStepShare),
                  options.iterations.value_or(Budget::kUnlimited)};
  };
  ClassicFront search(
      start, policy, parameters, team, Random(options.seed),
      [&](const Figures& figures) { options.report(summarize(policy, figures, {})); });
  search.collect(budget(false));
  search.evolve(budget(refinement == Refinement::kNone));
  if (refinement == Refinement::kNeighbours || refinement == Refinement::kBoth) {
    search.refine_by_neighbours(budget(refinement == Refinement::kNeighbours));
  }
  if (refinement == Refinement::kLevels || refinement == Refinement::kBoth) {
    search.refine_by_levels(budget(true));
  }
  return search.front();
}

Front front_to_survive(const Network& network, const Policy& policy, const SolveOptions& options) {
  if (options.preset == Preset::kClassic) {
    throw InputError("the classic preset's front does not go with survive");
  }
  const Clock::time_point begin = Clock::now();
  SurvivalFront search(network, policy, std::nullopt);
  do {
    const auto left = static_cast<double>(SurvivalFront::kMostSteps - search.steps());
    const double weight = search.steps() == 1 ? kSafeEndWeight : 1;
    SolveOptions own = options.left_since(begin).share(std::min(1.0, weight / left));
    own.iterations = options.iterations;
    search.step(own);
  } while (!search.settled() && !options.stop.stop_requested());
  std::vector<Front::Point> points = search.points();
  Routing base = *points.front().routing;
  auto problem = std::make_shared<const Problem>(network, policy, base);
  Front front(std::move(problem), std::move(base), std::move(points), 0);
  front.settled = search.settled();
  return front;
}

}  // namespace

Front find_front(const Network& given_network, const Policy& policy, const SolveOptions& options) {
  check_method(given_network, policy, options);
  const Network network = under(policy, given_network);
  if (policy.survive.any()) {
    return front_to_survive(network, policy, options);
  }
  Budget budget = options.budget();
  Team team(options.threads);
  // Under a policy that sheds, all points carry the same demands.
  const SolveOptions shedding{.seconds = options.share(kSheddingShare).seconds,
                              .iterations = options.iterations,
                              .threads = options.threads,
                              .seed = options.seed,
                              .stop = options.stop};
  Routing base;
  if (network.graph().steers()) {
    base = route_by_igp(network, policy);
  } else {
    base = policy.sheds() ? solve(network, policy, shedding).routing
                          : ShortestPaths(network, team).routing();
  }
  if (may_split(policy, network.demands())) {
    budget.lend(kMembersSharesShare, [&](Budget& own) {
      base = search_splits(network, policy.blended(0), base, options.seed, team, own).routing;
    });
  }
  const auto problem = std::make_shared<const Problem>(network, policy, base);
  const Assignment start(*problem, base, team);
  if (options.preset == Preset::kClassic && problem->size() > 0) {
    return {problem,
            std::move(base),
            classic_front(start, policy, options, budget.deadline, team),
            policy,
            {},
            0};
  }
  FrontSearch search(start, base, policy, team, options.seed);
  while (!budget.exhausted() && !(options.stop_when_settled ? search.settled() : search.final())) {
    search.step(budget);
    options.report(summarize(policy, search.front().front().figures, {}));
  }
  Front front(problem, std::move(base), search.points(), policy, search.proof(), 0);
  front.settled = search.settled();
  return front;
}

}  // namespace fluxo
