#pragma once

#include <cstdint>
#include <optional>

#include "solver/model/congestion.h"
#include "solver/model/segments.h"
#include "solver/model/survival/failure_kinds.h"

namespace fluxo {

// A load fits if it is at most this many times the capacity. A ceiling has the same tolerance.
inline constexpr double kFitRatio = 1 + 1e-9;
// A search that fills arcs to a limit takes half of that tolerance, and leaves the rest to
// rounding.
inline constexpr double kFillRatio = (1 + kFitRatio) / 2;

inline constexpr double kLowestCeiling = 1e-6;
// A failure may be allowed to overload arcs for a while.
inline constexpr double kHighestFailureCeiling = 1e6;
// With more, some share would be below kLeastShare.
inline constexpr std::uint32_t kMostPaths = 100;
inline constexpr double kLongestFlapHold = 86'400;

enum class Objective : std::uint8_t {
  kCost,
  kCongestion,
  kMaxUtilization,
  kBlend,
  kBalance,
  kSteered,
  kWorstUtilization
};

// What to do with traffic that does not fit.
enum class OverloadAction : std::uint8_t { kSpread, kShed };

struct Policy {
  Objective objective = Objective::kCost;
  // The blend is (1 - blend_weight) x cost + blend_weight x congestion.
  double blend_weight = 0.5;
  CongestionCurve congestion;
  // Among routings that fit, these come before the objective, the first before the second.
  std::optional<double> utilization_ceiling;
  std::optional<double> congestion_ceiling;
  // How many moves that are not forced one change may cause. Unlimited if absent.
  std::optional<std::uint64_t> max_moves;
  // The relative gain that such moves must exceed together.
  double min_gain = 1e-4;
  OverloadAction on_overload = OverloadAction::kSpread;
  // The least time for which a flapping arc must stay up before moves return to it.
  double flap_hold_seconds = 5;
  // For the demands that have none of their own.
  std::uint32_t max_paths = 1;
  SegmentRules segments;
  // How many demands may be steered over the IGP. Unlimited if absent.
  std::optional<std::uint64_t> max_steered;
  // The single failures that count towards the worst utilisation, and a ceiling on that. It comes
  // after the ceiling on utilisation, and before the objective.
  FailureKinds survive;
  std::optional<double> failure_ceiling;

  bool only_igp() const { return segments.forwarding == Forwarding::kIgp; }
  bool sheds() const { return on_overload == OverloadAction::kShed; }

  // Whether the objective's value is the highest utilisation.
  bool minimises_peak() const {
    return objective == Objective::kMaxUtilization || objective == Objective::kBalance;
  }
  // The same, or the worst utilisation.
  bool minimises_utilization() const {
    return minimises_peak() || objective == Objective::kWorstUtilization;
  }
  // Whether the objective is no sum over arcs, so that many routings tie in it.
  bool cost_breaks_ties() const {
    return minimises_utilization() || objective == Objective::kSteered;
  }
  // Whether paths are chosen for the worst utilisation, and not only backups.
  bool aims_at_survival() const {
    return failure_ceiling || objective == Objective::kWorstUtilization;
  }
  // The share of congestion in the objective. Not meaningful if that is the peak.
  double congestion_weight() const {
    if (objective == Objective::kBlend) {
      return blend_weight;
    }
    return objective == Objective::kCost || objective == Objective::kSteered ? 0 : 1;
  }

  // The highest peak, and the most congestion, that fit and meet the ceilings.
  double peak_limit() const { return utilization_ceiling.value_or(1) * kFitRatio; }
  double congestion_limit() const { return congestion_ceiling.value_or(kInfinity) * kFitRatio; }

  // What is left for a search that knows only the intact network. In place of the worst utilisation
  // it has the objective that makes the best start for that.
  Policy intact() const;
  // This policy with a blend as its objective, and no ceiling on congestion.
  Policy blended(double weight) const;

  bool operator==(const Policy&) const = default;
};

// The fields to set; the others stay as they are.
struct PolicyUpdate {
  // A value, or none to lift the ceiling.
  using Ceiling = std::optional<double>;

  std::optional<Objective> objective;
  std::optional<double> blend_weight;
  std::optional<CongestionCurve> congestion;
  std::optional<Ceiling> utilization_ceiling;
  std::optional<Ceiling> congestion_ceiling;
  std::optional<std::uint64_t> max_moves;
  bool unlimited_moves = false;
  std::optional<double> min_gain;
  std::optional<OverloadAction> on_overload;
  std::optional<double> flap_hold_seconds;
  std::optional<std::uint32_t> max_paths;
  std::optional<Forwarding> forwarding;
  // 0 lifts the limit.
  std::optional<std::uint32_t> max_segments;
  std::optional<bool> node_segments_only;
  // A value, or none to lift the limit.
  std::optional<std::optional<std::uint64_t>> max_steered;
  std::optional<FailureKinds> survive;
  std::optional<Ceiling> failure_ceiling;

  bool operator==(const PolicyUpdate&) const = default;
};

// Throws an InputError for a value out of range, and for fields that do not go together.
Policy updated(Policy policy, const PolicyUpdate& update);

}  // namespace fluxo
