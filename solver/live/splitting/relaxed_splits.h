#pragma once

#include "solver/bound/relaxation.h"

namespace fluxo {

// Takes splits from the relaxation, whose flows are the best there are if every demand may take any
// number of paths.
class RelaxedSplits {
 public:
  // Borrows the start's problem, in which no demand is divided, and the team. It solves the
  // relaxation for the goal, or with a floating limit for the least peak. It starts from `prices`,
  // unless they are empty.
  RelaxedSplits(const Assignment& start, const Goal& goal, ArcPrices::Limit limit,
                const PerArc<double>& prices, Team& team, const Deadline& deadline);

  // On the goal's value, or on the peak.
  std::optional<double> bound() const { return relaxation_.bound(); }
  // How many demands that may split have several paths in it.
  std::size_t count() const { return ranked_.size(); }

  // Splits those `count` of them that have most volume off their main path, and gives each of the
  // other demands one path. `routing` carries the problem's demands.
  Routing rounded(Routing routing, std::size_t count, const Deadline& deadline) const;

 private:
  Assignment start_;
  Relaxation relaxation_;
  std::vector<CommodityId> ranked_;
};

}  // namespace fluxo
