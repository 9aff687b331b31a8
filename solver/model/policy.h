#pragma once

#include <cstdint>
#include <optional>

#include "solver/model/congestion.h"

namespace fluxo {

enum class Objective : std::uint8_t { kCost, kCongestion, kMaxUtilization, kBlend };

struct Policy {
  Objective objective = Objective::kCost;
  // The blend is (1 - blend_weight) x cost + blend_weight x congestion.
  double blend_weight = 0.5;
  Curve congestion = fortz_thorup();
  // How many moves that are not forced one change may cause. Unlimited if absent.
  std::optional<std::uint64_t> max_moves;
  // The relative gain that such moves must exceed together.
  double min_gain = 1e-4;

  // The share of congestion in the objective. Not meaningful for kMaxUtilization.
  double congestion_weight() const {
    if (objective == Objective::kBlend) {
      return blend_weight;
    }
    return objective == Objective::kCost ? 0 : 1;
  }

  bool operator==(const Policy&) const = default;
};

// The fields to set; the others stay as they are.
struct PolicyUpdate {
  std::optional<Objective> objective;
  std::optional<double> blend_weight;
  std::optional<std::uint64_t> max_moves;
  bool unlimited_moves = false;
  std::optional<double> min_gain;

  bool operator==(const PolicyUpdate&) const = default;
};

// Throws an InputError for a value out of range.
Policy updated(Policy policy, const PolicyUpdate& update);

}  // namespace fluxo
