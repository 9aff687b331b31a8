#include "solver/upgrades/covering.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

namespace fluxo {
namespace {

constexpr int kProximalSteps = 10;
constexpr int kSweepsPerStep = 20;
// A need that is missed by less than this share is met.
constexpr double kNearlyCovered = 1e-4;
// A need this near to a whole number of units is not rounded up, since it may be that number.
constexpr double kWholeNumberSlack = 1e-6;
constexpr std::size_t kMostRoundings = 4;

}  // namespace

Covering::Covering(std::vector<double> prices)
    : prices_(std::move(prices)), amounts_(prices_.size()), earnings_(prices_.size()) {
  const double total = std::accumulate(prices_.begin(), prices_.end(), 0.0);
  stride_ = total > 0 ? static_cast<double>(prices_.size()) / total : 1;
}

void Covering::require(const Supply& supply, double need) {
  add_if_missed(supply, need);
  std::set<double, std::greater<>> units;
  for (const auto& [good, gives] : supply) {
    units.insert(gives);
  }
  // Mixed-integer rounding, in units of what one good gives.
  for (std::size_t tried = 0; const double unit : units) {
    const double whole = std::ceil(need / unit - kWholeNumberSlack);
    const double rest = need / unit - (whole - 1);
    if (++tried > kMostRoundings || whole < 1) {
      continue;
    }
    Supply rounded = supply;
    for (auto& [good, gives] : rounded) {
      const double full = std::floor(gives / unit);
      gives = std::min(whole, full + std::min(1.0, (gives / unit - full) / std::min(rest, 1.0)));
    }
    add_if_missed(std::move(rounded), whole);
  }
}

void Covering::add_if_missed(Supply supply, double need) {
  double given = 0;
  double length = 0;
  for (const auto& [good, gives] : supply) {
    given += gives * amounts_[good];
    length = std::hypot(length, gives);
  }
  if (length == 0 || given >= need * (1 - kNearlyCovered)) {
    return;
  }
  for (auto& [good, gives] : supply) {
    gives /= length;
  }
  double& least = needs_[std::move(supply)].least;
  least = std::max(least, need / length);
}

// The proximal point method, with Hildreth's method for each step: it raises or lowers one
// multiplier at a time, until its need is just met.
void Covering::improve() {
  for (int step = 0; step < kProximalSteps; ++step) {
    const auto amount = [&](std::size_t good) {
      return std::max(0.0, amounts_[good] + stride_ * (earnings_[good] - prices_[good]));
    };
    for (int sweep = 0; sweep < kSweepsPerStep; ++sweep) {
      for (auto& [supply, need] : needs_) {
        double missing = need.least;
        for (const auto& [good, gives] : supply) {
          missing -= gives * amount(good);
        }
        const double rise = std::max(-need.multiplier, missing / stride_);
        need.multiplier += rise;
        for (const auto& [good, gives] : supply) {
          earnings_[good] += rise * gives;
        }
      }
    }
    for (std::size_t good = 0; good < amounts_.size(); ++good) {
      amounts_[good] = amount(good);
    }
    note_bound();
  }
  std::erase_if(needs_, [](const auto& entry) { return entry.second.multiplier == 0; });
}

// Multipliers prove a bound once no good earns more than its price, so each is cut back that far.
void Covering::note_bound() {
  std::ranges::fill(earnings_, 0);
  for (const auto& [supply, need] : needs_) {
    for (const auto& [good, gives] : supply) {
      earnings_[good] += need.multiplier * gives;
    }
  }
  double bound = 0;
  for (const auto& [supply, need] : needs_) {
    double share = 1;
    for (const auto& [good, gives] : supply) {
      share = earnings_[good] > prices_[good] ? std::min(share, prices_[good] / earnings_[good])
                                              : share;
    }
    bound += share * need.multiplier * need.least;
  }
  bound_ = std::max(bound_, bound);
}

}  // namespace fluxo
