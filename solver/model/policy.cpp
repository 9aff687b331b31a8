#include "solver/model/policy.h"

#include <fmt/core.h>

#include "solver/model/input_error.h"
#include "solver/model/limits.h"

namespace fluxo {
namespace {

void check_combination(const Policy& policy) {
  const bool over_igp = policy.segments.forwarding != Forwarding::kPaths;
  if (over_igp && (policy.sheds() || policy.max_paths > 1)) {
    throw InputError(fmt::format("{} does not go with {}",
                                 policy.sheds() ? "on_overload shed" : "max_paths above 1",
                                 policy.only_igp() ? "the method igp" : "forwarding segments"));
  }
  const bool fewest_steered = policy.objective == Objective::kSteered;
  if (!over_igp && (fewest_steered || policy.max_steered)) {
    throw InputError(fmt::format("{} needs forwarding segments",
                                 fewest_steered ? "the objective steered" : "max_steered"));
  }
  if (fewest_steered && policy.congestion_ceiling) {
    throw InputError("congestion_ceiling does not go with the objective steered");
  }
}

void check_survival(const Policy& policy) {
  if (!policy.survive.any()) {
    if (policy.aims_at_survival()) {
      throw InputError(fmt::format(
          "{} needs survive, such as survive link; to turn survive off, change that too",
          policy.failure_ceiling ? "failure_ceiling" : "the objective worst-utilization"));
    }
    return;
  }
  for (const auto& [given, name] :
       {std::pair(policy.sheds(), "on_overload shed"),
        std::pair(policy.max_paths > 1, "max_paths above 1"),
        std::pair(policy.congestion_ceiling.has_value(), "congestion_ceiling")}) {
    if (given) {
      throw InputError(fmt::format("{} does not go with survive", name));
    }
  }
}

}  // namespace

Policy Policy::intact() const {
  Policy policy = *this;
  policy.survive = {};
  policy.failure_ceiling.reset();
  if (objective == Objective::kWorstUtilization) {
    policy.objective =
        segments.forwarding == Forwarding::kPaths ? Objective::kCongestion : Objective::kSteered;
  }
  return policy;
}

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
  SegmentRules& segments = policy.segments;
  segments.forwarding = update.forwarding.value_or(segments.forwarding);
  segments.max_segments = update.max_segments.value_or(segments.max_segments);
  checked_between("max_segments", segments.max_segments, 0, kMostSegments);
  segments.node_segments_only = update.node_segments_only.value_or(segments.node_segments_only);
  policy.max_steered = update.max_steered.value_or(policy.max_steered);
  policy.survive = update.survive.value_or(policy.survive);
  policy.failure_ceiling = update.failure_ceiling.value_or(policy.failure_ceiling);
  if (policy.failure_ceiling) {
    checked_between("failure_ceiling", *policy.failure_ceiling, kLowestCeiling,
                    kHighestFailureCeiling);
  }
  check_combination(policy);
  check_survival(policy);
  if (update.max_moves || update.unlimited_moves) {
    policy.max_moves = update.max_moves;
  }
  return policy;
}

}  // namespace fluxo
