#include "solver/model/policy.h"

#include "solver/model/limits.h"

namespace fluxo {

Policy updated(Policy policy, const PolicyUpdate& update) {
  policy.objective = update.objective.value_or(policy.objective);
  policy.blend_weight =
      checked_between("blend_weight", update.blend_weight.value_or(policy.blend_weight), 0, 1);
  policy.min_gain = checked_between("min_gain", update.min_gain.value_or(policy.min_gain), 0, 1);
  if (update.max_moves || update.unlimited_moves) {
    policy.max_moves = update.max_moves;
  }
  return policy;
}

}  // namespace fluxo
