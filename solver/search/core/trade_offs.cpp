#include "solver/search/core/trade_offs.h"

#include <algorithm>
#include <cassert>
#include <cmath>

namespace fluxo {
namespace {

constexpr std::uint64_t kMembersCopiedPerKick = 200;
// A walk's running sums drift by less than this, relatively.
constexpr double kDrift = 1e-9;

}  // namespace

void TradeOffs::consider(double cost, double value, const Core::Choice& choice,
                         std::uint64_t kicks) {
  if (most_ == 0 || copied_ > kMembersCopiedPerKick * kicks) {
    return;
  }
  const double rest = value - cost_weight_ * cost;
  const auto dearer =
      std::ranges::upper_bound(entries_, cost + kDrift * std::abs(cost), {}, &Entry::cost);
  if (dearer != entries_.begin() && std::prev(dearer)->rest <= rest + kDrift * std::abs(rest)) {
    return;
  }
  std::erase_if(entries_,
                [&](const Entry& entry) { return entry.cost >= cost && entry.rest >= rest; });
  if (entries_.size() == most_) {
    const auto value_of = [&](const Entry& entry) {
      return cost_weight_ * entry.cost + entry.rest;
    };
    const auto worst = std::ranges::max_element(entries_, {}, value_of);
    if (value_of(*worst) <= value) {
      return;
    }
    entries_.erase(worst);
  }
  entries_.insert(std::ranges::upper_bound(entries_, cost, {}, &Entry::cost), {cost, rest, choice});
  copied_ += choice.size();
  assert(entries_.size() <= most_ && std::ranges::is_sorted(entries_, {}, &Entry::cost) &&
         std::ranges::is_sorted(entries_, std::greater(), &Entry::rest));
}

}  // namespace fluxo
