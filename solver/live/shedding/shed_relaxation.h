#pragma once

#include <functional>
#include <optional>

#include "solver/bound/relaxation.h"

namespace fluxo {

// The relaxation in which any share of a demand may be shed, for some of a routing's demands.
class ShedRelaxation {
 public:
  // Only the demands that are `free` may change. Borrows the team.
  ShedRelaxation(const Network& network, const Policy& policy, const Routing& routing,
                 const std::function<bool(DemandId)>& free, Team& team);

  // For what it costs to shed a unit of each demand, which is at least 1. The routing's whole cost
  // weighs as much as this share of its shed volume. It leaves time for rounded(). False if it has
  // made no pass. The rest require true.
  bool solve(const std::function<double(DemandId)>& price_of, double cost_share,
             const Deadline& deadline);

  // A volume of the free demands that must be shed, whatever the prices.
  double least_shed(const Deadline& deadline) { return relaxation_.value().least_shed(deadline); }
  // It may have a little overload.
  Routing rounded(const Deadline& deadline);

 private:
  Clock::time_point begin_ = Clock::now();
  Routing routing_;
  Problem whole_;
  // With the room that the other demands leave.
  Problem problem_;
  Assignment assignment_;
  Team* team_;
  double finish_seconds_;
  std::optional<Relaxation> relaxation_;
};

}  // namespace fluxo
