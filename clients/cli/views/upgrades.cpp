#include "clients/cli/views/upgrades.h"

#include <fmt/core.h>

#include "clients/cli/views/lists.h"
#include "clients/cli/views/names.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/wording.h"

namespace fluxo::cli {
namespace {

constexpr std::size_t kSeverancesShown = 10;

// With its ends, unless its id says them.
std::string arc_and_ends(const Network& network, const std::string& id) {
  const Arc& arc = network.arcs()[network.arcs().find(id).value()];
  const std::string ends =
      network.nodes()[arc.source].name + ">" + network.nodes()[arc.target].name;
  return id == ends ? id : fmt::format("{} ({})", id, ends);
}

std::string purchases_table(const v1::UpgradePlan& plan, const Network& network) {
  TextTable table("lrrrrllrr");
  const bool survives = plan.has_failure_ceiling();
  table.row({"LINK", "CAPACITY", "BECOMES", "STEPS", "PRICE", "FOR ARC",
             survives ? "WHEN THIS FAILS" : "", "WITHOUT", "WITH"});
  for (const v1::Upgrade& one : plan.upgrades()) {
    const std::string failure =
        one.has_failure() ? name_of(one.failure_kind()) + " " + one.failure() : "nothing";
    table.row({one.link(), one.new_link() ? "new" : number(one.old_capacity()),
               number(one.capacity()), number(one.steps()), number(one.price()),
               arc_and_ends(network, one.arc()), survives ? failure : "",
               one.steps() > 0 ? percent(one.utilization_without()) : "",
               percent(one.utilization())});
  }
  return "\nTo buy. The last columns give the arc's utilisation without and with its steps.\n" +
         table.text();
}

std::string severances_table(const v1::UpgradePlan& plan) {
  TextTable table("lrr");
  table.row({"FAILURE", "DEMANDS CUT OFF", "VOLUME"});
  for (const v1::Severance& one : first_of(plan.severances(), kSeverancesShown)) {
    table.row({name_of(one.failure_kind()) + " " + one.failure(), number(one.demands()),
               number(one.volume())});
  }
  const auto all = static_cast<std::size_t>(plan.severances_size());
  return fmt::format(
      "\nNo capacity helps in {} that cut{} the network apart; only a new link can.\n{}{}",
      counted(all, "failure"), all == 1 ? "s" : "", table.text(),
      all > kSeverancesShown ? fmt::format("and {} more; see --json\n", all - kSeverancesShown)
                             : "");
}

}  // namespace

std::string upgrades_text(const v1::UpgradePlan& plan, const Network& network) {
  const v1::Summary& summary = plan.routing().summary();
  const auto against = [](double value, double ceiling) {
    return fmt::format("{} (at most {}%)", percent(value), number(100 * ceiling));
  };
  TextTable table("ll");
  table.row({"price", number(plan.price())})
      .row({"lower bound", number(plan.lower_bound())})
      .row({"peak utilisation", against(summary.max_utilization(), plan.utilization_ceiling())});
  if (plan.has_failure_ceiling()) {
    table.row({"worst utilisation", against(summary.worst_utilization(), plan.failure_ceiling())});
  }
  if (summary.has_steered_demands()) {
    table.row({"steered", counted(summary.steered_demands(), "demand")});
  }
  return table.text() +
         (plan.upgrades().empty() ? "\nThere is nothing to buy.\n"
                                  : purchases_table(plan, network)) +
         (plan.severances().empty() ? "" : severances_table(plan));
}

}  // namespace fluxo::cli
