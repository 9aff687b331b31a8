#include "solver/analysis/solve.h"

#include "solver/search/calm.h"
#include "solver/search/construct.h"
#include "solver/search/repair.h"
#include "solver/search/search.h"

namespace fluxo {
namespace {

// Handing the result over takes about so many times as long as taking the start in.
constexpr double kFinishPerStart = 3;

enum class Start : std::uint8_t { kCold, kLive };

Solution improve(const Network& network, const Policy& policy, Routing routing, Start kind,
                 const SolveOptions& options, Budget budget, Team& team) {
  const Clock::time_point begin = Clock::now();
  const Problem problem(network, routing);
  const Assignment start(problem, routing);
  budget.deadline = budget.deadline.earlier_by(kFinishPerStart * seconds_since(begin));
  Search search(start, policy, team, options.seed);
  while (!budget.exhausted() &&
         !(options.stop_when_settled ? search.settled() : search.optimal())) {
    search.step(budget);
    if (options.on_progress) {
      options.on_progress(summarize(policy, search.figures(), search.proof()));
    }
  }
  const std::vector<Move> moves =
      kind == Start::kCold
          ? search.best().moves_from(start)
          : choose_moves(start, search.best(), policy, std::nullopt, {}).moves_from(start);
  make_moves(network, moves, routing);
  const Summary summary = routing.summary(network, policy, search.proof());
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
  const Budget budget = options.budget();
  Team team(options.threads);
  Routing routing = options.method == Method::kCspf ? route_by_cspf(network)
                                                    : route_on_shortest_paths(network, team);
  if (options.method == Method::kIls) {
    return improve(network, policy, std::move(routing), Start::kCold, options, budget, team);
  }
  const Summary summary = routing.summary(network, policy);
  return {std::move(routing), summary};
}

Solution reoptimize(const Network& network, const Policy& policy, const Routing& start,
                    const SolveOptions& options) {
  const Budget budget = options.budget();
  Team team(options.threads);
  return improve(network, policy, start, Start::kLive, options, budget, team);
}

}  // namespace fluxo
