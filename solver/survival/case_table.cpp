#include "solver/survival/case_table.h"

#include <array>

#include "solver/model/change.h"
#include "solver/model/figures.h"

namespace fluxo {
namespace {

// A weight this near to 1 is 1.
constexpr float kLeastRaise = 1.01F;

// The sum of weight x min(most, what the shift is above the floor). It adds in several lanes, which
// the compiler may not do by itself, since that changes the rounding.
double weighted_above(const double* shifts, const float* weights, std::size_t count, double floor,
                      double most) {
  constexpr std::size_t kLanes = 4;
  const auto term = [&](std::size_t i) {
    return weights[i] * std::min(std::max(shifts[i] - floor, 0.0), most);
  };
  std::array<double, kLanes> sums{};
  std::size_t i = 0;
  for (; i + kLanes <= count; i += kLanes) {
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      sums[lane] += term(i + lane);
    }
  }
  for (; i < count; ++i) {
    sums[0] += term(i);
  }
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

}  // namespace

CaseTable::CaseTable(const Graph& graph, const Routing& start, const PerArc<double>& most_loads,
                     double level, double intact_share)
    : graph_(&graph),
      failures_(graph.failures() != nullptr ? graph.failures()->size() : 0),
      stride_(failures_ + 1),
      level_(level),
      intact_share_(intact_share),
      failover_(graph),
      rows_(graph.arc_count()),
      shifts_(graph.arc_count() * stride_),
      weights_(shifts_.size(), 1),
      is_hot_(graph.arc_count()) {
  for (const ArcId arc : graph.arcs()) {
    rows_[arc] = {graph.capacity(arc), most_loads[arc], start.load(arc)};
    if (failures_ > 0) {
      start.failure_loads().for_each_shift(arc, [&](FailureId failure, double shift) {
        shifts_[first(arc) + index(failure)] = shift;
      });
    }
    measure(arc);
  }
}

void CaseTable::add(const RouteView& route, double volume) {
  const std::span<const FailureId> hitting = failover_.hitting(route);
  route.footprint.for_each([&](ArcId arc, double share) {
    rows_[arc].load += share * volume;
    for (const FailureId failure : hitting) {
      shifts_[first(arc) + index(failure)] -= share * volume;
    }
    touched_.push_back(arc);
  });
  for (const FailureId failure : hitting) {
    failover_.after(route, failure).for_each([&](ArcId arc, double share) {
      shifts_[first(arc) + index(failure)] += share * volume;
      touched_.push_back(arc);
    });
  }
  if (touched_.size() > 4 * rows_.size()) {
    sort_unique(touched_);
  }
}

void CaseTable::refresh() {
  sort_unique(touched_);
  for (const ArcId arc : touched_) {
    measure(arc);
  }
  touched_.clear();
}

void CaseTable::measure(ArcId arc) {
  Row& row = rows_[arc];
  const std::span<const double> shifts(&shifts_[first(arc)], stride_);
  row.top = std::max(row.load / intact_share_, row.load + std::ranges::max(shifts));
  row.excess = 0;
  if (const double limit = level_ * row.capacity; row.top > limit && row.capacity > 0) {
    for (const double shift : shifts) {
      row.excess += excess_over(row.load + shift, limit);
    }
  }
  note_heat(arc);
}

void CaseTable::note_heat(ArcId arc) {
  const Row& row = rows_[arc];
  const bool hot = row.capacity > 0 && (row.top > limits_.target * row.capacity ||
                                        row.load > intact_limit(row, row.capacity, limits_.target));
  if (hot && is_hot_[arc] == 0) {
    hot_.push_back(arc);
  } else if (!hot && is_hot_[arc] != 0) {
    std::erase(hot_, arc);
  }
  is_hot_[arc] = hot ? 1 : 0;
}

void CaseTable::set_limits(const CaseLimits& limits) {
  limits_ = limits;
  for (const ArcId arc : rows_.ids()) {
    note_heat(arc);
  }
}

void CaseTable::set_capacity(ArcId arc, double capacity) {
  rows_[arc].capacity = capacity;
  measure(arc);
}

Penalty CaseTable::penalty(ArcId arc, double load) const {
  const Row& row = rows_[arc];
  const double* shifts = &shifts_[first(arc)];
  const float* weights = &weights_[first(arc)];
  const double after = row.load + load;
  Penalty penalty{
      weights[failures_] *
          std::clamp(after - intact_limit(row, row.capacity, limits_.target), 0.0, load),
      limits_.wall < kInfinity && after > intact_limit(row, row.capacity, limits_.wall) ? 1 : 0};
  if (const double limit = limits_.target * row.capacity; row.top + load > limit) {
    penalty.excess += weighted_above(shifts, weights, failures_, limit - after, load);
  }
  if (const double wall = limits_.wall * row.capacity; row.top + load > wall) {
    penalty.breaches += static_cast<int>(std::count_if(
        shifts, shifts + failures_, [&](double shift) { return row.load + shift + load > wall; }));
  }
  return penalty;
}

Penalty CaseTable::penalty(const RouteView& route, double volume, double cutoff) {
  const std::span<const FailureId> hitting = failover_.hitting(route);
  Penalty total;
  route.footprint.for_each([&](ArcId arc, double share) {
    total.add(penalty(arc, share * volume));
    for (const FailureId failure : hitting) {
      total.add(penalty(arc, failure, share * volume), -1);
    }
  });
  for (const FailureId failure : hitting) {
    if (total.excess > cutoff) {
      break;
    }
    failover_.after(route, failure).for_each([&](ArcId arc, double share) {
      total.add(penalty(arc, failure, share * volume));
    });
  }
  return total;
}

double CaseTable::weighted_excess(ArcId arc, double capacity) const {
  const Row& row = rows_[arc];
  const float* weights = &weights_[first(arc)];
  const double limit = limits_.target * capacity;
  return weights[failures_] *
             std::max(0.0, row.load - intact_limit(row, capacity, limits_.target)) +
         (row.top > limit ? weighted_above(&shifts_[first(arc)], weights, failures_,
                                           limit - row.load, kInfinity)
                          : 0);
}

std::optional<Case> CaseTable::pick_hot(Random& random) const {
  if (hot_.empty()) {
    return std::nullopt;
  }
  Case picked{random.pick(hot_)};
  const Row& row = rows_[picked.arc];
  if (row.load > intact_limit(row, row.capacity, limits_.target) && random.chance(0.5)) {
    return picked;
  }
  // Each failure's chance is in proportion to its excess.
  const double room = limits_.target * row.capacity - row.load;
  double total = 0;
  for (const FailureId failure : IdRange<FailureId>(failures_)) {
    if (const double excess = shifts_[first(picked.arc) + index(failure)] - room; excess > 0) {
      total += excess;
      picked.failure = random.uniform() * total < excess ? failure : picked.failure;
    }
  }
  return picked;
}

bool CaseTable::loads(const RouteView& route, const Case& where) {
  const bool hit = where.failure != kNone<FailureId> &&
                   graph_->failures()->hits(where.failure, route.footprint.arcs());
  return (hit ? failover_.after(route, where.failure) : route.footprint).share_on(where.arc) > 0;
}

void CaseTable::raise_weight(const Case& where, double factor, double most) {
  float& weight = weights_[cell_of(where)];
  const auto raised = static_cast<float>(std::min(weight * factor, most));
  if (weight == 1 && raised > 1) {
    raised_.push_back(cell_of(where));
  }
  weight = std::max(weight, raised);
}

void CaseTable::relax_weights(double share) {
  std::erase_if(raised_, [&](std::size_t cell) {
    const auto weight = static_cast<float>(1 + (1 - share) * (weights_[cell] - 1));
    weights_[cell] = weight < kLeastRaise ? 1 : weight;
    return weight < kLeastRaise;
  });
}

}  // namespace fluxo
