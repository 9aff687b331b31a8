#include "solver/model/survival/failover.h"

namespace fluxo {

Losses losses_of(const Graph& graph, PathView path, PathView backup) {
  const SingleFailures& failures = *graph.failures();
  const NodeId source = graph.tail(path.front());
  const NodeId target = graph.head(path.back());
  Losses losses;
  for (std::size_t hop = 0; hop < path.size(); ++hop) {
    for (const FailureId failure : failures.of(path[hop])) {
      if ((backup.empty() || failures.hits(failure, backup)) &&
          !failures.hits(failure, path.first(hop)) && !failures.is_of(failure, source) &&
          !failures.is_of(failure, target)) {
        ++losses.all;
        losses.avoidable += graph.cuts_apart(failure, source, target) ? 0U : 1U;
      }
    }
  }
  return losses;
}

}  // namespace fluxo
