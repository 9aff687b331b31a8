#include "solver/live/moves/move_price.h"

namespace fluxo {
namespace {

// A move costs this relative gain divided by the number of demands, and no set of moves more than
// the second.
constexpr double kPriceOfAllMoves = 0.01;
constexpr double kMostPrice = 0.007;
// The last bit of the peak takes a tight packing that the next change undoes, so there a move costs
// this many times more.
constexpr double kPeakPriceFactor = 5;
// Beside a gain in the peak, one in the cost that breaks ties counts this much: against the least
// gain, and against the price.
constexpr double kTieWeight = 0.1;
constexpr double kPricedTieWeight = kTieWeight * kPeakPriceFactor;

}  // namespace

double move_price(const Policy& policy, const Problem& problem) {
  const double price =
      std::min(policy.min_gain, kPriceOfAllMoves / static_cast<double>(problem.size() + 1));
  return policy.minimises_peak() ? kPeakPriceFactor * price : price;
}

double tie_price(double price) {
  return price / kPricedTieWeight;
}

double worth(const Policy& policy, const Figures& a, const Figures& b, bool ties_pay) {
  return gain(policy, a, b, ties_pay ? kTieWeight : 0);
}

bool pays_for(const Policy& policy, const MoveLimits& limits, const Figures& a, const Figures& b,
              double moves) {
  return gain(policy, a, b, limits.ties_pay ? kPricedTieWeight : 0) > limits.price * moves ||
         gain(policy, a, b, 0) > kMostPrice;
}

}  // namespace fluxo
