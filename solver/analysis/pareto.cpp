#include "solver/analysis/pareto.h"

#include "solver/pareto/front_search.h"
#include "solver/search/construct.h"

namespace fluxo {

Front find_front(const Network& network, const Policy& policy, const SolveOptions& options) {
  Budget budget = options.budget();
  Team team(options.threads);
  FrontSearch search(network, ShortestPaths(network, team).routing(), policy, team, options.seed);
  while (!budget.exhausted() && !(options.stop_when_settled ? search.settled() : search.final())) {
    search.step(budget);
    if (options.on_progress) {
      options.on_progress(summarize(policy, search.points().front(), {}));
    }
  }
  return search.front();
}

}  // namespace fluxo
