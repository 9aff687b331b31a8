#include "clients/cli/views/schedule.h"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "clients/cli/views/output.h"
#include "clients/cli/views/policy.h"
#include "clients/cli/views/rollout.h"
#include "clients/cli/views/summary.h"
#include "clients/cli/views/wording.h"
#include "proto/wire/policy.h"
#include "solver/model/input_error.h"

namespace fluxo::cli {
namespace {

constexpr std::size_t kBindingArcsShown = 3;
constexpr std::size_t kArcsOutShown = 4;
constexpr std::size_t kMostChangesShown = 40;
// Beyond so many periods with trouble, the warnings only count the rest.
constexpr std::size_t kMostTroubledPeriods = 5;

std::string first_few(std::vector<std::string> arcs, std::size_t most) {
  if (arcs.size() > most) {
    arcs.resize(most);
    arcs.emplace_back("...");
  }
  return fmt::format("{}", fmt::join(arcs, ", "));
}

std::string binding_text(const v1::PeriodPlan& plan) {
  std::vector<std::string> arcs;
  for (const auto& arc : plan.binding_arcs()) {
    arcs.push_back(arc.arc());
  }
  return first_few(std::move(arcs), kBindingArcsShown);
}

std::string changes_text(const v1::PeriodPlan& plan) {
  const std::string changes = number(static_cast<double>(plan.changes()));
  return plan.has_budget() ? changes + " of " + number(static_cast<double>(plan.budget()))
                           : changes;
}

std::string periods_table(const v1::Schedule& schedule, const Policy& policy) {
  const bool survives = policy.survive.any();
  const bool steers = policy.segments.forwarding != Forwarding::kPaths;
  const bool outages = std::ranges::any_of(
      schedule.plans(), [](const v1::PeriodPlan& plan) { return !plan.arcs_out().empty(); });
  const auto cells = [&](std::string name, std::string peak, std::string worst, std::string cost,
                         std::string steered, std::string changes, std::string arcs,
                         std::string out) {
    std::vector<std::string> row{std::move(name), std::move(peak)};
    if (survives) {
      row.push_back(std::move(worst));
    }
    row.push_back(std::move(cost));
    if (steers) {
      row.push_back(std::move(steered));
    }
    row.insert(row.end(), {std::move(changes), std::move(arcs)});
    if (outages) {
      row.push_back(std::move(out));
    }
    return row;
  };
  const bool by_congestion = !policy.cost_breaks_ties() && policy.congestion_weight() == 1;
  std::vector<std::string> header =
      cells("PERIOD", "PEAK", "WORST", by_congestion ? "CONGESTION" : "COST", "STEERED",
            schedule.budget_unit() == "moves" ? "MOVES" : "SEGMENT CHANGES", "ARCS THAT BIND",
            "ARCS OUT");
  TextTable table("l" + std::string(header.size() - (outages ? 3 : 2), 'r') +
                  (outages ? "ll" : "l"));
  table.row(std::move(header));
  for (int i = 0; i < schedule.plans_size(); ++i) {
    const v1::PeriodPlan& plan = schedule.plans(i);
    const v1::Summary& summary = schedule.periods(i).summary();
    table.row(cells(
        plan.name(), percent(summary.max_utilization()), percent(summary.worst_utilization()),
        number(by_congestion ? summary.congestion() : summary.cost()),
        number(summary.steered_demands()), i > 0 ? changes_text(plan) : "", binding_text(plan),
        first_few({plan.arcs_out().begin(), plan.arcs_out().end()}, kArcsOutShown)));
  }
  return table.text();
}

// The demands that lose their route, and the routes that the rollout names.
v1::Routing changes_before(const v1::Schedule& schedule, int period) {
  std::set<std::string_view> named;
  for (const v1::Step& step : schedule.plans(period).rollout().steps()) {
    named.insert(step.demands().begin(), step.demands().end());
  }
  v1::Routing changes;
  for (const v1::Route& route : schedule.periods(period).routes()) {
    if (named.contains(route.demand())) {
      *changes.add_routes() = route;
    }
  }
  named.clear();
  for (const v1::Unrouted& entry : schedule.periods(period - 1).unrouted()) {
    named.insert(entry.demand());
  }
  for (const v1::Unrouted& entry : schedule.periods(period).unrouted()) {
    if (!named.contains(entry.demand())) {
      *changes.add_unrouted() = entry;
    }
  }
  return changes;
}

std::string handovers_text(const v1::Schedule& schedule, bool all_routes) {
  std::string text;
  std::size_t count = 0;
  for (int i = 1; i < schedule.plans_size(); ++i) {
    const v1::Routing changes = changes_before(schedule, i);
    const auto own = static_cast<std::size_t>(changes.routes_size()) +
                     static_cast<std::size_t>(changes.unrouted_size());
    count += own;
    if (const v1::Rollout& rollout = schedule.plans(i).rollout(); own > 0) {
      text += fmt::format("\nBefore {}, change {}{}:\n{}", printable(schedule.plans(i).name()),
                          counted(own, "route"), rollout_text(rollout),
                          rollout_table(changes, rollout));
    }
  }
  if (count == 0) {
    return "\nNo route changes between the periods.\n";
  }
  return all_routes || count <= kMostChangesShown
             ? text
             : fmt::format("\nAdd --routes for the {}, in safe steps.\n",
                           counted(count, "changed route"));
}

// Whether a budget is used up, and some period has a fault that is not proved to be unavoidable.
bool may_gain_from_budget(const v1::Schedule& schedule) {
  const auto spent = [](const v1::PeriodPlan& plan) {
    return plan.has_budget() && plan.changes() >= plan.budget();
  };
  const auto mendable = [](const v1::Routing& period) {
    const v1::Summary& summary = period.summary();
    return summary.fit() == v1::FIT_NO_FIT_FOUND ||
           summary.utilization_ceiling_status() == v1::CEILING_STATUS_NOT_MET ||
           summary.failure_ceiling_status() == v1::CEILING_STATUS_NOT_MET;
  };
  return std::ranges::any_of(schedule.plans(), spent) &&
         std::ranges::any_of(schedule.periods(), mendable);
}

}  // namespace

std::string schedule_text(const v1::Schedule& schedule, const Policy& policy, bool all_routes) {
  const auto spell = policy.minimises_utilization() ? percent : number;
  TextTable figures("ll");
  figures.row({"objective", objective_text(wire::to_wire(policy))})
      .row({policy.minimises_utilization() ? "highest of all periods" : "sum over all periods",
            spell(schedule.objective_value())})
      .row({"lower bound", schedule.has_lower_bound()
                               ? fmt::format("{} (gap {})", spell(schedule.lower_bound()),
                                             fine_percent(schedule.gap()))
                               : "none proved"});
  return figures.text() + "\n" + periods_table(schedule, policy) +
         handovers_text(schedule, all_routes);
}

void warn_of_schedule(const v1::Schedule& schedule) {
  std::size_t troubled = 0;
  for (int i = 0; i < schedule.plans_size(); ++i) {
    const v1::PeriodPlan& plan = schedule.plans(i);
    const std::string period = "period " + quote(plan.name());
    const bool overspent = plan.has_budget() && plan.changes() > plan.budget();
    const auto& unsafe = plan.rollout().unsafe_arcs();
    const std::vector<std::string> troubles = troubles_of(schedule.periods(i).summary(), period);
    if ((!overspent && unsafe.empty() && troubles.empty()) || ++troubled > kMostTroubledPeriods) {
      continue;
    }
    if (overspent) {
      warn(
          fmt::format("{} exceeds its budget, with {} {}: no routes were found that also serve in "
                      "the period before",
                      period, changes_text(plan), schedule.budget_unit()));
    }
    if (!unsafe.empty()) {
      warn(fmt::format("the changes before {} take {}", period, unsafe_text(unsafe)));
    }
    std::ranges::for_each(troubles, warn);
  }
  if (troubled > kMostTroubledPeriods) {
    warn(fmt::format("and there is trouble in {}; --json has the figures",
                     counted(troubled - kMostTroubledPeriods, "later period")));
  }
  if (may_gain_from_budget(schedule)) {
    note("the budget is used up, and a larger one may mend that");
  }
}

}  // namespace fluxo::cli
