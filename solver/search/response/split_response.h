#pragma once

#include "solver/model/installed.h"
#include "solver/search/response/best_response.h"

namespace fluxo {

// Finds the paths and shares with which one demand adds least to a goal, given everyone else's
// load. It shifts share from one path to a cheaper one until the two cost the same, again and
// again. A workspace: it borrows the graph.
class SplitResponse {
 public:
  struct Terms {
    std::size_t max_paths = 1;
    // These keep their path, and at least their share.
    std::span<const Part> kept;
    // No share is shifted onto these.
    ArcSpan held;
  };

  SplitResponse(const Graph& graph, const Goal& goal);

  // For a goal that differs only in its curve and its limit.
  void set_goal(const Goal& goal);

  // `loads` include the parts, and it updates both. Returns whether they have changed.
  bool improve(const Commodity& demand, const Terms& terms, std::vector<Part>& parts,
               PerArc<double>& loads);

 private:
  class Transfer;

  bool shift(Part& from, Part& to, bool all_or_nothing);
  bool shift_to_new_path(std::size_t from, std::vector<Part>& parts);
  double kept_share(const Part& part) const;

  const Graph* graph_;
  Goal goal_;
  Curve priced_;
  BestResponse response_;
  // Of the call that is under way.
  Commodity demand_;
  Terms terms_;
  PerArc<double>* loads_ = nullptr;
  Path path_;
};

// Shares are whole multiples of 1e-12, so that they read well and add up to 1 however often they
// are shifted.
double rounded_share(double share);

}  // namespace fluxo
