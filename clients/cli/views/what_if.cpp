#include "clients/cli/views/what_if.h"

#include <fmt/format.h>

#include "clients/cli/views/output.h"
#include "clients/cli/views/routes.h"
#include "clients/cli/views/wording.h"

namespace fluxo::cli {
namespace {

// A row's label and its three stages. Without a search, the last two are the same.
std::vector<std::string> stages(std::vector<std::string> row, bool reoptimized) {
  row.resize(row.size() - (reoptimized ? 0 : 1));
  return row;
}

std::vector<std::string> stage_headings(const std::string& label, bool reoptimized) {
  return stages({label, "BEFORE", reoptimized ? "IMMEDIATELY" : "AFTER", "RE-OPTIMISED"},
                reoptimized);
}

std::string comparison_table(const v1::WhatIfResult& result, bool reoptimized) {
  TextTable table("lrrr");
  table.row(stage_headings("", reoptimized));
  using Stage = const v1::Outcome&;
  const auto row = [&](const std::string& name, const auto& cell) {
    table.row(stages({name, cell(result.before()), cell(result.immediate()), cell(result.after())},
                     reoptimized));
  };
  const auto row_if_any = [&](const std::string& name, auto figure) {
    const auto of = [&](Stage stage) { return (stage.summary().*figure)(); };
    if (of(result.before()) + of(result.immediate()) + of(result.after()) > 0) {
      row(name, [&](Stage stage) { return number(of(stage)); });
    }
  };
  row("cost", [](Stage stage) { return number(stage.summary().cost()); });
  row("congestion", [](Stage stage) { return number(stage.summary().congestion()); });
  row("peak utilisation", [](Stage stage) { return percent(stage.summary().max_utilization()); });
  if (result.before().summary().has_worst_utilization() ||
      result.after().summary().has_worst_utilization()) {
    row("worst utilisation", [](Stage stage) {
      const v1::Summary& summary = stage.summary();
      return summary.has_worst_utilization() ? percent(summary.worst_utilization()) : "";
    });
  }
  row("overload", [](Stage stage) { return number(stage.summary().overload()); });
  row("unrouted demands", [](Stage stage) { return number(stage.summary().unrouted_demands()); });
  row_if_any("shed volume", &v1::Summary::shed_volume);
  row_if_any("load on drains", &v1::Summary::drained_load);
  row_if_any("unprotected demands", &v1::Summary::unprotected_demands);
  row_if_any("unfit backups", &v1::Summary::unfit_backups);
  row_if_any("broken pins", &v1::Summary::broken_pins);
  row_if_any("steered demands", &v1::Summary::steered_demands);
  if (reoptimized) {
    row("moved demands", [](Stage stage) { return number(stage.moves()); });
  }
  return table.text();
}

std::string arc_changes_table(const v1::WhatIfResult& result, std::size_t top, bool reoptimized) {
  TextTable table("lrrr");
  table.row(stage_headings("ARC", reoptimized));
  for (const v1::ArcChange& arc : first_of(result.arcs(), top)) {
    table.row(
        stages({arc.arc(), percent(arc.before()), percent(arc.immediate()), percent(arc.after())},
               reoptimized));
  }
  return result.arcs().empty() || top == 0 ? "" : "\nThe arcs that change most:\n" + table.text();
}

std::string demand_lists(const v1::WhatIfResult& result, std::size_t top) {
  TextTable table("ll");
  const auto row = [&](const std::string& name, const NameList& demands) {
    if (!demands.empty() && top > 0) {
      const auto shown = first_of(demands, top);
      const std::size_t rest = static_cast<std::size_t>(demands.size()) - shown.size();
      table.row({name, fmt::format("{}{}", fmt::join(shown, ", "),
                                   rest > 0 ? fmt::format(" and {} more", rest) : "")});
    }
  };
  row("moved immediately", result.immediate().moved_demands());
  row("moved once re-optimised", result.after().moved_demands());
  const auto loss = [](const v1::Outcome& stage) -> std::string {
    return stage.summary().shed_volume() > 0 ? "shed or cut off" : "cut off";
  };
  if (result.immediate().cut_off_demands_size() != result.after().cut_off_demands_size()) {
    row(loss(result.immediate()) + " immediately", result.immediate().cut_off_demands());
  }
  row(loss(result.after()), result.after().cut_off_demands());
  return table.text().empty() ? "" : "\nDemands, the largest first:\n" + table.text();
}

}  // namespace

std::string what_if_text(const v1::WhatIfResult& result, std::size_t top, bool reoptimized) {
  return comparison_table(result, reoptimized) + arc_changes_table(result, top, reoptimized) +
         demand_lists(result, top);
}

std::string unrouted_list(const UnroutedList& unrouted, std::size_t top) {
  if (unrouted.empty() || top == 0) {
    return "";
  }
  TextTable table("ll");
  table.row({"UNROUTED", "REASON"});
  for (const v1::Unrouted& entry : first_of(unrouted, top)) {
    table.row({entry.demand(), reason_text(entry.reason())});
  }
  const auto all = static_cast<std::size_t>(unrouted.size());
  return "\n" + table.text() +
         (all > top ? fmt::format("and {} more; see --routes\n", all - top) : "");
}

}  // namespace fluxo::cli
