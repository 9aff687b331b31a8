#include "solver/bound/flow_balancer.h"

#include <cassert>
#include <cmath>

namespace fluxo {
namespace {

// The line search is inexact on purpose: the next sweep corrects it for less.
constexpr int kMostSecantSteps = 6;
constexpr double kCloseEnough = 0.3;
constexpr int kLongestNap = 7;

// How much of `most` to shift, given that gain(amount) falls from `first_gain` as the amount rises.
// Regula falsi, in its Illinois form.
template <class Gain>
double amount_to_shift(double most, double first_gain, Gain gain_after) {
  double low = 0;
  double low_gain = first_gain;
  double high = most;
  double high_gain = gain_after(most);
  if (high_gain >= 0) {
    return most;
  }
  for (int step = 0; step <= kMostSecantSteps; ++step) {
    const double amount = low + (high - low) * low_gain / (low_gain - high_gain);
    const double gain = gain_after(amount);
    if (std::abs(gain) <= kCloseEnough * first_gain) {
      return amount;
    }
    if (gain > 0) {
      low = amount;
      low_gain = gain;
      high_gain /= 2;
    } else {
      high = amount;
      high_gain = gain;
      low_gain /= 2;
    }
  }
  return low;
}

}  // namespace

void FlowBalancer::sweep(FractionalGroup& group, ArcPrices& prices) {
  for (FractionalGroup::Choice& choice : group.choices()) {
    if (choice.asleep > 0) {
      --choice.asleep;
    } else if (balance(group, group.columns(choice), prices)) {
      choice.nap = 0;
    } else {
      choice.asleep = choice.nap;
      choice.nap = static_cast<std::uint16_t>(std::min(2 * choice.nap + 1, kLongestNap));
    }
  }
}

// Shifts flow from the dearest path that has any to the cheapest. False if they cost the same.
bool FlowBalancer::balance(const FractionalGroup& group, std::span<Column> columns,
                           ArcPrices& prices) {
  Column* to = columns.data();
  Column* from = columns.data();
  double least = kInfinity;
  double most = -kInfinity;
  for (Column& column : columns) {
    const double price = column.cost + group.own_part(column).length(prices.prices());
    if (price < least) {
      least = price;
      to = &column;
    }
    if (column.flow > 0 && price > most) {
      most = price;
      from = &column;
    }
  }
  if (most - least <= 1e-12 * most) {
    return false;
  }
  Footprint leaving = group.own_part(*from);
  Footprint entering = group.own_part(*to);
  if (columns.size() > 2) {
    leaving = without(group.own_part(*from), group.own_part(*to), leaving_);
    entering = without(group.own_part(*to), group.own_part(*from), entering_);
  }
  const double amount = amount_to_shift(from->flow, most - least, [&](double shifted) {
    double gain = from->cost - to->cost;
    leaving.for_each([&](ArcId arc, double share) {
      gain += share * prices.price_after(arc, -share * shifted);
    });
    entering.for_each(
        [&](ArcId arc, double share) { gain -= share * prices.price_after(arc, share * shifted); });
    return gain;
  });
  assert(amount >= 0 && amount <= from->flow * kFitRatio);  // rounding may overshoot
  leaving.for_each([&](ArcId arc, double share) { prices.add_load(arc, -share * amount); });
  entering.for_each([&](ArcId arc, double share) { prices.add_load(arc, share * amount); });
  from->flow -= amount;
  to->flow += amount;
  return true;
}

Footprint FlowBalancer::without(Footprint part, Footprint other, Buffer& buffer) {
  if (part.whole()) {
    return without(part.arcs(), other.arcs(), buffer.arcs);
  }
  shares_.resize(marks_.size());
  buffer.arcs.clear();
  buffer.shares.clear();
  other.add_to(shares_, 1);
  part.for_each([&](ArcId arc, double share) {
    if (share > shares_[arc]) {
      buffer.arcs.push_back(arc);
      buffer.shares.push_back(share - shares_[arc]);
    }
  });
  other.add_to(shares_, -1);
  return {buffer.arcs, buffer.shares.data()};
}

ArcSpan FlowBalancer::without(ArcSpan path, ArcSpan other, ArcList& buffer) {
  buffer.resize(std::max(buffer.size(), path.size()));
  for (const ArcId arc : other) {
    marks_[arc] = 1;
  }
  std::size_t size = 0;
  for (const ArcId arc : path) {
    buffer[size] = arc;
    size += 1U - marks_[arc];
  }
  for (const ArcId arc : other) {
    marks_[arc] = 0;
  }
  return {buffer.data(), size};
}

}  // namespace fluxo
