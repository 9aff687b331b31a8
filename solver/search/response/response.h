#pragma once

#include <optional>

#include "solver/search/response/best_response.h"
#include "solver/search/response/peak_response.h"

namespace fluxo {

// The best response that suits an objective: to the peak, or to a goal. A segment list always
// answers to the goal, so that it is steered only for cause. A workspace: it borrows the
// graph.
class Response {
 public:
  Response(const Graph& graph, const Policy& policy, const Goal& goal);

  // Writes a path that beats `current`, which `loads` include, and says whether there is one. Any
  // path beats none.
  bool improve(const Commodity& commodity, std::optional<PathView> current,
               const PerArc<double>& loads, Path& path);

 private:
  const Graph* graph_;
  std::optional<BestResponse> to_goal_;
  std::optional<PeakResponse> to_peak_;
};

}  // namespace fluxo
