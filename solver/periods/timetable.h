#pragma once

#include "solver/model/igp/spread.h"
#include "solver/periods/merit.h"
#include "solver/periods/timeline.h"

namespace fluxo {

// A way for each demand in each period, with the loads and the changes that follow. It is to a
// Timeline what an Assignment is to a Problem. It also remembers one earlier set of ways, the kept
// one, in time that follows the changes since. It borrows the timeline.
class Timetable {
 public:
  // The ways are valid, and are the kept ones.
  Timetable(const Timeline& timeline, Ways ways);

  const Timeline& timeline() const { return *timeline_; }
  const Ways& ways() const { return ways_; }
  PathView way(std::size_t period, DemandId demand) const { return ways_[period][demand]; }
  // The periods around this one in which the demand has the same way, or any way at all.
  Stretch same_way(std::size_t period, DemandId demand) const;
  Stretch any_way(std::size_t period, DemandId demand) const;

  double load(CaseId id) const { return loads_[id]; }
  std::span<const double> loads(std::size_t period) const {
    return std::span(loads_).subspan(period * timeline_->arc_count(), timeline_->arc_count());
  }
  // The demands that load the case.
  std::span<const DemandId> users(CaseId id) const { return users_[id]; }
  std::size_t steered(std::size_t period) const { return sums_[period].steered; }
  // Between the period before and this one: what it takes of the budget, and the demands that do.
  std::uint64_t changes(std::size_t period) const { return sums_[period].changes; }
  std::span<const DemandId> changing(std::size_t period) const { return changing_[period]; }
  // Summed over the periods.
  std::uint64_t excess_changes() const;
  // It takes a pass over all cases.
  Merit merit(const Policy& policy) const;

  // Calls visit(period, footprint) for the way in each of these periods.
  template <class Visit>
  void trace(PathView way, Stretch stretch, Visit visit);

  // The demand has a way in each of these periods. `way` is no view into this timetable.
  void assign(DemandId demand, Stretch stretch, PathView way);
  // The cases whose load the last assign() has changed. Some come twice.
  std::span<const CaseId> last_touched() const { return last_touched_; }

  // Takes the demand's volume off the loads, and nothing else, until put_back().
  void lift(DemandId demand, Stretch stretch);
  void put_back();

  // The cases whose load may differ from the kept one.
  std::span<const CaseId> touched() const { return touched_; }
  double kept_load(CaseId id) const { return kept_loads_[id]; }
  std::uint64_t kept_changes(std::size_t period) const { return kept_sums_[period].changes; }
  void keep();
  void go_back();
  // Takes these ways, which are empty in the same places, and keeps them.
  void go_to(const Ways& ways);

 private:
  struct Sums {
    double cost = 0;
    std::size_t steered = 0;
    std::uint64_t changes = 0;
  };

  // With a sign of -1, each takes out what it has counted.
  void count_way(std::size_t period, DemandId demand, Footprint footprint, int sign);
  void count_change(std::size_t period, DemandId demand, int sign);
  void take_ways(DemandId demand, const Ways& ways);
  // Calls visit(period, footprint) for the demand's own way in each of these periods.
  template <class Visit>
  void trace_own(DemandId demand, Stretch stretch, Visit visit);

  const Timeline* timeline_;
  Ways ways_;
  IdVector<CaseId, double> loads_;
  IdVector<CaseId, std::vector<DemandId>> users_;
  std::vector<Sums> sums_;
  std::vector<std::vector<DemandId>> changing_;
  Spread spread_;
  std::vector<CaseId> last_touched_;
  // The loads as they were before lift().
  std::vector<std::pair<CaseId, double>> lifted_;

  Ways kept_ways_;
  IdVector<CaseId, double> kept_loads_;
  std::vector<Sums> kept_sums_;
  std::vector<CaseId> touched_;
  IdVector<CaseId, std::uint8_t> is_touched_;
  std::vector<DemandId> moved_;
  IdVector<DemandId, std::uint8_t> has_moved_;
};

template <class Visit>
void Timetable::trace(PathView way, Stretch stretch, Visit visit) {
  Footprint footprint;
  for (std::size_t period = stretch.first; period < stretch.end; ++period) {
    const Graph& graph = timeline_->graph(period);
    if (period == stretch.first || &graph != &timeline_->graph(period - 1)) {
      footprint = spread_.of(graph, way);
    }
    visit(period, footprint);
  }
}

}  // namespace fluxo
