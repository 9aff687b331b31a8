#include "solver/analysis/pareto.h"

#include <numeric>

#include "solver/live/splitting/split_search.h"
#include "solver/model/change.h"
#include "solver/model/constraints.h"
#include "solver/pareto/classic_front.h"
#include "solver/pareto/front_search.h"
#include "solver/search/response/construct.h"
#include "solver/search/response/split_response.h"

namespace fluxo {
namespace {

// Each step of the classic front but the last may take this share of the time that is left.
constexpr double kClassicStepShare = 0.5;
// Of the time, for choosing what to shed.
constexpr double kSheddingShare = 0.3;
// Of the limits, for choosing the shares at each end of the front.
constexpr double kEndSharesShare = 0.15;

// Shares that can be grouped into either of two lists. If that takes too many or too small ones, it
// is the longer list.
std::vector<double> common_shares(const std::vector<double>& a, const std::vector<double>& b,
                                  std::size_t most) {
  std::vector<double> ends(a.size() + b.size());
  std::partial_sum(b.begin(), b.end(), std::partial_sum(a.begin(), a.end(), ends.begin()));
  std::ranges::transform(ends, ends.begin(), rounded_share);
  sort_unique(ends);
  std::adjacent_difference(ends.begin(), ends.end(), ends.begin());
  std::ranges::transform(ends, ends.begin(), rounded_share);
  if (ends.size() <= most && std::ranges::min(ends) >= kLeastShare) {
    return ends;
  }
  return a.size() >= b.size() ? a : b;
}

Shares common_shares(const Network& network, const Policy& policy, std::span<const Routing> ends) {
  Shares all;
  for (const Routing& end : ends) {
    for (const auto& [id, shares] : shares_of(end)) {
      all[id] = common_shares(all[id], shares, paths_allowed(policy, network.demands()[id]));
    }
  }
  return all;
}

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

}  // namespace

Front find_front(const Network& network, const Policy& policy, const SolveOptions& options) {
  check_may_split(network, policy, options);
  Budget budget = options.budget();
  Team team(options.threads);
  // Under a policy that sheds, all points carry the same demands.
  const SolveOptions shedding{.seconds = options.share(kSheddingShare).seconds,
                              .iterations = options.iterations,
                              .threads = options.threads,
                              .seed = options.seed,
                              .stop = options.stop};
  Routing base = policy.sheds() ? solve(network, policy, shedding).routing
                                : ShortestPaths(network, team).routing();
  // All points divide the demands alike, in a way that suits both ends.
  std::vector ends{base};
  for (const double weight :
       may_split(policy, network.demands()) ? std::vector{0.0, 1.0} : std::vector<double>()) {
    budget.lend(kEndSharesShare, [&](Budget& own) {
      ends.push_back(
          search_splits(network, policy.blended(weight), base, options.seed, team, own).routing);
    });
  }
  const auto problem =
      std::make_shared<const Problem>(network, policy, base, common_shares(network, policy, ends));
  const Assignment start(*problem, base, team);
  if (options.preset == Preset::kClassic && problem->size() > 0) {
    return {problem,
            std::move(base),
            classic_front(start, policy, options, budget.deadline, team),
            policy,
            {},
            0};
  }
  FrontSearch search(start, policy, team, options.seed);
  for (const Routing& end : std::span(ends).subspan(1)) {
    search.offer(Assignment(*problem, end, team));
  }
  while (!budget.exhausted() && !(options.stop_when_settled ? search.settled() : search.final())) {
    search.step(budget);
    options.report(summarize(policy, search.front().front().figures, {}));
  }
  Front front(problem, std::move(base), search.front(), policy, search.proof(), 0);
  front.settled = search.settled();
  return front;
}

}  // namespace fluxo
