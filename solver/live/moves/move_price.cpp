#include "solver/live/moves/move_price.h"

namespace fluxo {
namespace {

// No set of moves costs more than this relative gain.
constexpr double kMostPrice = 0.007;
// The last bit of the peak takes a tight packing that the next change undoes, so there a move costs
// this many times more.
constexpr double kPeakPriceFactor = 5;
// Beside a gain in the peak, one in the cost that breaks ties counts this much: against the least
// gain, and against the price.
constexpr double kTieWeight = 0.1;
constexpr double kPricedTieWeight = kTieWeight * kPeakPriceFactor;
// Where nothing else gains, one steered demand fewer pays for so many moves. Saving the second's
// share of them pays for any number.
constexpr double kMovesPerPolicy = 3;
constexpr double kNotableSaving = 0.1;
// With as many steered, cost counts so much against the price. That is enough to end a long way
// round, and too little to shuffle lists that are about as good.
constexpr double kSteeredCostWeight = 0.02;

bool tie_pays(const MoveLimits& limits, const Figures& a, const Figures& b, double moves) {
  const double saved = static_cast<double>(b.steered) - static_cast<double>(a.steered);
  return kMovesPerPolicy * saved >= moves ||
         saved > kNotableSaving * static_cast<double>(b.steered) ||
         (saved >= 0 && kSteeredCostWeight * (b.cost - a.cost) > limits.price * moves * b.cost);
}

}  // namespace

double move_price(const Policy& policy, const Problem& problem) {
  const double price = least_gain_per_demand(policy, problem.size());
  return policy.minimises_utilization() ? kPeakPriceFactor * price : price;
}

double tie_price(double price) {
  return price / kPricedTieWeight;
}

double worth(const Policy& policy, const Figures& a, const Figures& b, bool ties_pay) {
  return gain(policy, a, b, ties_pay ? kTieWeight : 0);
}

bool pays_for(const Policy& policy, const MoveLimits& limits, const Figures& a, const Figures& b,
              double moves) {
  if (policy.segments.forwarding != Forwarding::kPaths) {
    const double gained = gain(policy, a, b, 0);
    return (gained > 0 && gained > std::min(limits.price * moves, kMostPrice)) ||
           (limits.ties_pay && tie_pays(limits, a, b, moves) && better(policy, a, b));
  }
  return gain(policy, a, b, limits.ties_pay ? kPricedTieWeight : 0) > limits.price * moves ||
         gain(policy, a, b, 0) > kMostPrice;
}

}  // namespace fluxo
