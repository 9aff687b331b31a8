#pragma once

#include "solver/live/moves/move_limits.h"
#include "solver/model/routing.h"
#include "solver/run/deadline.h"
#include "solver/search/response/split_response.h"

namespace fluxo {

// Improves the shares and paths of demands that may split, one demand at a time.
class ShareDescent {
 public:
  // Borrows the network and the policy. It weighs shifts by the blend with `congestion_weight`, and
  // makes none onto a `held` arc.
  ShareDescent(const Network& network, const Policy& policy, double congestion_weight,
               ArcSet held = {});

  // Changes only these demands, and only for a better routing.
  void improve(Routing& routing, std::span<const DemandId> demands, const Deadline& deadline);

  // The same for the peak alone, if that is the objective or above the policy's limit.
  void lower_peak(Routing& routing, std::span<const DemandId> demands, const Deadline& deadline);
  // No routing's peak is below this, so it aims no lower.
  void set_least_peak(double peak) { least_peak_ = peak; }

  // Takes away each of their further paths that gains no more than the policy's min_gain.
  void drop_idle_parts(Routing& routing, std::span<const DemandId> demands);

  // Those that are split, and the largest of the others that might gain from it; sorted.
  std::vector<DemandId> candidates(const Routing& routing) const;

 private:
  Figures figures(const Routing& routing) const { return routing.figures(*network_, *policy_); }
  Goal goal_within(double peak) const;
  // With `above`, it looks only at demands that cross an arc above that utilisation.
  Routing swept(Routing routing, std::span<const DemandId> demands, double above,
                const Deadline& deadline);
  bool take_if_better(Routing trial, Routing& routing) const;
  Routing with_fewer_parts(Routing routing, DemandId id, std::size_t count);

  const Network* network_;
  const Policy* policy_;
  double weight_;
  ArcSet held_;
  double dearest_;
  double least_peak_ = 0;
  SplitResponse response_;
};

// The paths beyond the first, summed over the demands.
std::size_t further_paths(const Routing& routing);

}  // namespace fluxo
