#include "solver/model/policy.h"

#include "solver/model/limits.h"

namespace fluxo {

Policy Policy::blended(double weight) const {
  Policy policy = *this;
  policy.objective = Objective::kBlend;
  policy.blend_weight = weight;
  policy.congestion_ceiling.reset();
  return policy;
}

Policy updated(Policy policy, const PolicyUpdate& update) {
  policy.objective = update.objective.value_or(policy.objective);
  policy.blend_weight =
      checked_between("blend_weight", update.blend_weight.value_or(policy.blend_weight), 0, 1);
  policy.congestion = update.congestion.value_or(policy.congestion);
  policy.utilization_ceiling = update.utilization_ceiling.value_or(policy.utilization_ceiling);
  if (policy.utilization_ceiling) {
    checked_between("utilization_ceiling", *policy.utilization_ceiling, kLowestCeiling, 1);
  }
  policy.congestion_ceiling = update.congestion_ceiling.value_or(policy.congestion_ceiling);
  if (policy.congestion_ceiling) {
    checked_quantity("congestion_ceiling", *policy.congestion_ceiling);
  }
  policy.min_gain = checked_between("min_gain", update.min_gain.value_or(policy.min_gain), 0, 1);
  policy.on_overload = update.on_overload.value_or(policy.on_overload);
  policy.flap_hold_seconds = checked_between(
      "flap_hold_seconds", update.flap_hold_seconds.value_or(policy.flap_hold_seconds), 0,
      kLongestFlapHold);
  policy.max_paths = update.max_paths.value_or(policy.max_paths);
  checked_between("max_paths", policy.max_paths, 1, kMostPaths);
  if (update.max_moves || update.unlimited_moves) {
    policy.max_moves = update.max_moves;
  }
  return policy;
}

}  // namespace fluxo
