#include "solver/analysis/solve.h"

#include "solver/search/calm.h"
#include "solver/search/construct.h"
#include "solver/search/repair.h"
#include "solver/search/search.h"

namespace fluxo {
namespace {

// Handing the result over takes about so many times as long as taking the start in.
constexpr double kFinishPerStart = 4;

Search improved(const Assignment& start, const Policy& policy, const SolveOptions& options,
                Budget budget, Team& team) {
  Search search(start, policy, team, options.seed);
  while (!budget.exhausted() &&
         !(options.stop_when_settled ? search.settled() : search.optimal())) {
    search.step(budget);
    if (options.on_progress) {
      options.on_progress(summarize(policy, search.figures(), search.proof()));
    }
  }
  return search;
}

Solution solution_of(const Network& network, const Policy& policy, Routing routing,
                     const Proof& proof = {}) {
  const Summary summary = routing.summary(network, policy, proof);
  return {std::move(routing), summary};
}

}  // namespace

Budget SolveOptions::budget() const {
  Budget budget{Deadline(stop).within(seconds.value_or(kInfinity))};
  if (iterations && *iterations < Budget::kUnlimited / kKicksPerIteration) {
    budget.kicks = *iterations * kKicksPerIteration;
  }
  return budget;
}

Solution solve(const Network& network, const Policy& policy, const SolveOptions& options) {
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
  const Problem problem = shortest.problem();
  const Assignment start = shortest.assignment(problem, team);
  budget.deadline = budget.deadline.earlier_by(kFinishPerStart * seconds_since(begin));
  const Search search = improved(start, policy, options, budget, team);
  return solution_of(network, policy, shortest.routing(&search.best()), search.proof());
}

Solution reoptimize(const Network& network, const Policy& policy, const Routing& start,
                    const SolveOptions& options) {
  Budget budget = options.budget();
  Team team(options.threads);
  const Clock::time_point begin = Clock::now();
  const Problem problem(network, start);
  const Assignment current(problem, start, team);
  budget.deadline = budget.deadline.earlier_by(kFinishPerStart * seconds_since(begin));
  const Search search = improved(current, policy, options, budget, team);
  Routing routing = start;
  make_moves(network,
             choose_moves(current, search.best(), policy, std::nullopt, {}).moves_from(current),
             routing);
  return solution_of(network, policy, std::move(routing), search.proof());
}

}  // namespace fluxo
