#include "solver/periods/timetable.h"

namespace fluxo {
namespace {

void take_out(std::vector<DemandId>& demands, DemandId demand) {
  *std::ranges::find(demands, demand) = demands.back();
  demands.pop_back();
}

template <class Test>
Stretch stretch_around(std::size_t period, std::size_t periods, Test belongs) {
  Stretch stretch{period, period + 1};
  while (stretch.first > 0 && belongs(stretch.first - 1)) {
    --stretch.first;
  }
  while (stretch.end < periods && belongs(stretch.end)) {
    ++stretch.end;
  }
  return stretch;
}

}  // namespace

template <class Visit>
void Timetable::trace_own(DemandId demand, Stretch stretch, Visit visit) {
  for (std::size_t first = stretch.first, end = first; first < stretch.end; first = end) {
    while (end < stretch.end && ways_[end][demand] == ways_[first][demand]) {
      ++end;
    }
    trace(way(first, demand), {first, end}, visit);
  }
}

Timetable::Timetable(const Timeline& timeline, Ways ways)
    : timeline_(&timeline),
      ways_(std::move(ways)),
      loads_(timeline.cases().size()),
      users_(loads_.size()),
      sums_(timeline.size()),
      changing_(timeline.size()),
      kept_ways_(ways_),
      kept_loads_(loads_.size()),
      is_touched_(loads_.size()),
      has_moved_(timeline.demands().size()) {
  for (const DemandId demand : timeline.demands()) {
    last_touched_.clear();
    trace_own(demand, {0, timeline.size()}, [&](std::size_t period, Footprint footprint) {
      count_way(period, demand, footprint, 1);
      count_change(period, demand, 1);
    });
  }
  keep();
}

Stretch Timetable::same_way(std::size_t period, DemandId demand) const {
  return stretch_around(period, ways_.size(), [&](std::size_t other) {
    return ways_[other][demand] == ways_[period][demand];
  });
}

Stretch Timetable::any_way(std::size_t period, DemandId demand) const {
  return stretch_around(period, ways_.size(),
                        [&](std::size_t other) { return !ways_[other][demand].empty(); });
}

void Timetable::count_way(std::size_t period, DemandId demand, Footprint footprint, int sign) {
  const Graph& graph = timeline_->graph(period);
  Sums& sums = sums_[period];
  if (graph.steers() && is_steered(way(period, demand))) {
    sign > 0 ? ++sums.steered : --sums.steered;
  }
  const double volume = sign * timeline_->volume(period, demand);
  if (volume == 0) {
    return;
  }
  const ArcCosts* own_costs = timeline_->network(period).demands()[demand].arc_costs.get();
  sums.cost += volume * graph.unit_cost(footprint, own_costs);
  footprint.for_each([&](ArcId arc, double share) {
    const CaseId id = timeline_->case_of(period, arc);
    sign > 0 ? users_[id].push_back(demand) : take_out(users_[id], demand);
    loads_[id] = users_[id].empty() ? 0 : loads_[id] + share * volume;
    last_touched_.push_back(id);
    if (std::exchange(is_touched_[id], 1) == 0) {
      touched_.push_back(id);
    }
  });
}

void Timetable::count_change(std::size_t period, DemandId demand, int sign) {
  if (period == 0 || period == ways_.size()) {
    return;
  }
  if (const std::uint32_t count = timeline_->changes(way(period - 1, demand), way(period, demand));
      count > 0) {
    std::uint64_t& changes = sums_[period].changes;
    changes = sign > 0 ? changes + count : changes - count;
    sign > 0 ? changing_[period].push_back(demand) : take_out(changing_[period], demand);
  }
}

void Timetable::assign(DemandId demand, Stretch stretch, PathView way) {
  const auto count = [&](int sign) {
    trace_own(demand, stretch, [&](std::size_t period, Footprint footprint) {
      count_way(period, demand, footprint, sign);
    });
    for (std::size_t period = stretch.first; period <= stretch.end; ++period) {
      count_change(period, demand, sign);
    }
  };
  last_touched_.clear();
  count(-1);
  const SmallPath taken(way);
  for (std::size_t period = stretch.first; period < stretch.end; ++period) {
    ways_[period][demand] = taken;
  }
  count(1);
  if (std::exchange(has_moved_[demand], 1) == 0) {
    moved_.push_back(demand);
  }
}

void Timetable::lift(DemandId demand, Stretch stretch) {
  trace_own(demand, stretch, [&](std::size_t period, Footprint footprint) {
    footprint.for_each([&](ArcId arc, double share) {
      const CaseId id = timeline_->case_of(period, arc);
      lifted_.emplace_back(id, loads_[id]);
      loads_[id] = std::max(0.0, loads_[id] - share * timeline_->volume(period, demand));
    });
  });
}

void Timetable::put_back() {
  for (const auto& [id, load] : lifted_) {
    loads_[id] = load;
  }
  lifted_.clear();
}

void Timetable::keep() {
  for (const DemandId demand : moved_) {
    has_moved_[demand] = 0;
    for (std::size_t period = 0; period < ways_.size(); ++period) {
      kept_ways_[period][demand] = ways_[period][demand];
    }
  }
  moved_.clear();
  for (const CaseId id : touched_) {
    is_touched_[id] = 0;
    kept_loads_[id] = loads_[id];
  }
  touched_.clear();
  kept_sums_ = sums_;
}

void Timetable::take_ways(DemandId demand, const Ways& ways) {
  for (std::size_t first = 0, end = 0; first < ways.size(); first = end) {
    const SmallPath& taken = ways[first][demand];
    bool differs = false;
    for (; end < ways.size() && ways[end][demand] == taken; ++end) {
      differs = differs || ways_[end][demand] != taken;
    }
    if (differs) {
      assign(demand, {first, end}, taken);
    }
  }
}

void Timetable::go_to(const Ways& ways) {
  for (const DemandId demand : timeline_->demands()) {
    take_ways(demand, ways);
  }
  keep();
}

// The kept sums come back as they were, so that no rounding builds up.
void Timetable::go_back() {
  for (const DemandId demand : moved_) {
    take_ways(demand, kept_ways_);
  }
  for (const CaseId id : touched_) {
    loads_[id] = kept_loads_[id];
  }
  sums_ = kept_sums_;
  keep();
}

std::uint64_t Timetable::excess_changes() const {
  std::uint64_t excess = 0;
  for (std::size_t period = 1; period < sums_.size(); ++period) {
    excess += changes(period) - std::min(changes(period), timeline_->budget(period));
  }
  return excess;
}

Merit Timetable::merit(const Policy& policy) const {
  Merit merit{excess_changes()};
  PerArc<double> own;
  for (std::size_t period = 0; period < sums_.size(); ++period) {
    const auto [cost, steered, changes] = sums_[period];
    own.assign(loads(period).begin(), loads(period).end());
    merit.changes += changes;
    merit.figures.add_period(
        measure(timeline_->graph(period), policy, own, std::max(0.0, cost), steered));
  }
  std::ranges::sort(merit.figures.profile, std::greater<>());
  return merit;
}

}  // namespace fluxo
