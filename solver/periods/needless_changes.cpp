#include "solver/periods/needless_changes.h"

namespace fluxo {
namespace {

// Under kBalance, a gain in one of so many highest utilisations is worth any change.
constexpr std::size_t kRanksWorthAChange = 50;

std::vector<double> highest_grades(const Figures& figures, const Grades& grades) {
  std::vector<double> highest(std::min(figures.profile.size(), kRanksWorthAChange));
  std::transform(figures.profile.begin(), figures.profile.begin() + std::ssize(highest),
                 highest.begin(), [&](double utilization) { return grades.top(utilization); });
  return highest;
}

}  // namespace

void take_back_needless_changes(PeriodWalk& walk, const Policy& policy, const Grades& grades,
                                const Deadline& deadline) {
  const Timetable& table = walk.table();
  const Timeline& timeline = table.timeline();
  const double least_gain = least_gain_per_demand(policy, timeline.demands().size());
  Merit kept = table.merit(policy);
  const auto extend = [&](DemandId demand, std::size_t from, std::size_t over) {
    const SmallPath way(table.way(from, demand));
    if (deadline.passed() || !walk.force(demand, table.same_way(over, demand), way)) {
      return false;
    }
    Merit merit = table.merit(policy);
    const Figures& now = merit.figures;
    // What the order of concerns puts before the objective is never given up, however little.
    const bool as_good = merit.excess_changes <= kept.excess_changes &&
                         merit.changes < kept.changes &&
                         compare_fit(now, kept.figures, policy.peak_limit()) <= 0 &&
                         gain(policy, kept.figures, now) <= least_gain &&
                         highest_grades(now, grades) <= highest_grades(kept.figures, grades);
    as_good ? walk.keep() : walk.go_back();
    kept = as_good ? std::move(merit) : kept;
    return as_good;
  };
  for (std::size_t period = 1; period < timeline.size(); ++period) {
    const std::vector<DemandId> changing(table.changing(period).begin(),
                                         table.changing(period).end());
    for (const DemandId demand : changing) {
      if (!extend(demand, period - 1, period)) {
        extend(demand, period, period - 1);
      }
    }
  }
}

}  // namespace fluxo
