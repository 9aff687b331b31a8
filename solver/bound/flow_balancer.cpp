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
    const double price = column.cost + length(group.own_arcs(column), prices.prices());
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
  ArcSpan leaving = group.own_arcs(*from);
  ArcSpan entering = group.own_arcs(*to);
  if (columns.size() > 2) {
    leaving = without(group.own_arcs(*from), group.own_arcs(*to), leaving_);
    entering = without(group.own_arcs(*to), group.own_arcs(*from), entering_);
  }
  const double amount = amount_to_shift(from->flow, most - least, [&](double shifted) {
    double gain = from->cost - to->cost;
    for (const ArcId arc : leaving) {
      gain += prices.price_after(arc, -shifted);
    }
    for (const ArcId arc : entering) {
      gain -= prices.price_after(arc, shifted);
    }
    return gain;
  });
  assert(amount >= 0 && amount <= from->flow * kFitRatio);  // rounding may overshoot
  for (const ArcId arc : leaving) {
    prices.add_load(arc, -amount);
  }
  for (const ArcId arc : entering) {
    prices.add_load(arc, amount);
  }
  from->flow -= amount;
  to->flow += amount;
  return true;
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
