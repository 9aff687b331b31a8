#pragma once

#include "solver/model/goal.h"
#include "solver/model/problem.h"
#include "solver/paths/arc_weights.h"
#include "solver/paths/path_finder.h"
#include "solver/segments/list_fitter.h"

namespace fluxo {

// Finds the path on which one commodity adds least to a goal, given everyone else's load. A
// workspace: it borrows the graph. All prices are per unit of the commodity's volume. Where the
// graph steers, each path that it takes or writes is a segment list, and a good one but not always
// the best.
class BestResponse {
 public:
  BestResponse(const Graph& graph, const Goal& goal);

  // Takes the curve and the limit of another goal, whose first slope counts as at least this one's.
  void set_curve(const Goal& goal);

  // Lifts a commodity off `current`, which `loads` include; an empty path lifts nothing. The loads
  // are borrowed, and must stay as they are, until the next call.
  void lift(const Commodity& commodity, PathView current, const PerArc<double>& loads);

  // What the lifted commodity would add on `path`.
  double price(PathView path) const;

  // Writes its cheapest path and returns the price. Returns infinity, and leaves `path` alone, if
  // none is cheaper than `cutoff`.
  double find(Path& path, double cutoff = kInfinity, const float* guide = nullptr);
  // The least that find() can return with this guide.
  double estimate(const float* guide) { return finder_.estimate(query(kInfinity, guide)); }
  std::size_t visits() const { return finder_.visits(); }
  // Writes a guide for find(). It holds for the lifted commodity's target and for any larger
  // volume, as long as no load falls.
  void draw_guide(float* guide);

  // Writes a path that is cheaper than `current`, and returns the gain; 0 if there is none.
  double improve(const Commodity& commodity, PathView current, const PerArc<double>& loads,
                 Path& path);

 private:
  PathFinder::Query query(double cutoff, const float* guide) const {
    return {
        commodity_.source,     commodity_.target, cutoff, commodity_.own_costs == nullptr, guide,
        commodity_.constraints};
  }
  double arc_price(ArcId arc, double volume, double per_volume) const;
  double arc_price(ArcId arc) const;
  // What this share of the commodity adds to the price of the whole.
  double share_price(ArcId arc, double share) const;
  double steering() const { return steer_price_ * per_volume_; }
  double find_list(Path& list, double cutoff);

  const Graph* graph_;
  std::vector<Curve::Kink> kinks_;
  double base_slope_;
  double extra_slope_ = 0;
  double strain_price_;
  double steer_price_;
  ArcWeights base_;
  PathFinder finder_;
  ListFitter fitter_;
  Commodity commodity_;
  double per_volume_ = 0;
  const PerArc<double>* weights_ = nullptr;
  const PerArc<double>* loads_ = nullptr;
  // The lifted volume on the arcs of lifted_arcs_, and 0 elsewhere.
  PerArc<double> lifted_;
  ArcList lifted_arcs_;
  Path trial_;
};

}  // namespace fluxo
