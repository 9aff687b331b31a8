#include "solver/live/moves/noise_gauge.h"

#include <algorithm>
#include <cmath>

namespace fluxo {
namespace {

// As a share of the demand's volume.
constexpr double kLargestNoisyStep = 0.25;
// Change to less than this share of all volume does not start the gauge afresh.
constexpr double kNegligibleChange = 1e-3;
// However noisy the volumes, a routing stays within this of the best found.
constexpr double kMostNoise = 0.008;

bool same_traffic(const Demand& a, const Demand& b) {
  return a.source == b.source && a.target == b.target && a.priority == b.priority &&
         a.arc_costs == b.arc_costs && a.constraints == b.constraints;
}

}  // namespace

double NoiseGauge::observe(const Network& network, const Policy& policy) {
  const Network before = std::exchange(network_, network);
  if (std::exchange(policy_, policy) != policy || &before.graph() != &network.graph()) {
    swings_ = {};
    return 0;
  }
  swings_.resize(network.demands().slot_count());
  double total = 0;
  double changed = 0;
  double swung = 0;
  const Demand vacant;
  for (const DemandId id : swings_.ids()) {
    const Demand& demand = network.demands()[id];
    const Demand& old = before.demands().contains(id) ? before.demands()[id] : vacant;
    const double larger = std::max(demand.volume, old.volume);
    const double step = larger > 0 ? (demand.volume - old.volume) / larger : 0;
    Swing& swing = swings_[id];
    if (std::abs(step) > kLargestNoisyStep || !same_traffic(old, demand)) {
      changed += larger;
      swing = {};
    } else if (step != 0) {
      if (step * swing.last_step < 0) {
        swing.size = std::min(std::abs(static_cast<float>(step)), std::abs(swing.last_step));
      }
      swing.last_step = static_cast<float>(step);
    }
    total += demand.volume;
    swung += swing.size * demand.volume;
  }
  if (changed > kNegligibleChange * total || total == 0) {
    swings_ = {};
    return 0;
  }
  return std::min(swung / total, kMostNoise);
}

}  // namespace fluxo
