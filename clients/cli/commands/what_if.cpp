#include <fmt/format.h>

#include "clients/api/client.h"
#include "clients/cli/commands/answer.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/files.h"
#include "clients/cli/flags/requirements.h"
#include "clients/cli/flags/scenario_request.h"
#include "clients/cli/views/lists.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/progress.h"
#include "clients/cli/views/routes.h"
#include "clients/cli/views/summary.h"
#include "clients/cli/views/wording.h"
#include "proto/wire/network.h"
#include "proto/wire/questions.h"
#include "solver/model/network_editor.h"

namespace fluxo::cli {
namespace {

constexpr std::size_t kChangesShown = 5;

Answer<v1::WhatIfResult> what_if_on_files(const Options& options,
                                          const v1::WhatIfRequest& request) {
  const Network network = read_files(options, 1);
  const auto answer = std::make_shared<const WhatIf>(
      fluxo::what_if(network, updated({}, options.policy), wire::from_wire(request),
                     FileSearch(options).options()));
  return {
      std::move(
          *wire::merged(wire::what_if_parts(answer, 0, request.include_routes())).mutable_result()),
      described(options, answer->after.network)};
}

Answer<v1::WhatIfResult> what_if_on_daemon(const Options& options,
                                           const v1::WhatIfRequest& request) {
  const Progress progress("asking the daemon");
  api::Client daemon(options.server);
  Answer<v1::WhatIfResult> answer{daemon.what_if(request)};
  warn_of_holds(daemon.status());
  if (lists_routes(options)) {
    answer.network = described(options, apply_changes(wire::from_wire(daemon.network()),
                                                      wire::from_wire(request.changes()))
                                            .network);
  }
  return answer;
}

std::string comparison_table(const v1::WhatIfResult& result) {
  TextTable table("lrrr");
  table.row({"", "BEFORE", "IMMEDIATELY", "RE-OPTIMISED"});
  using Stage = const v1::Outcome&;
  const auto row = [&](const std::string& name, const auto& cell) {
    table.row({name, cell(result.before()), cell(result.immediate()), cell(result.after())});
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
  row("overload", [](Stage stage) { return number(stage.summary().overload()); });
  row("unrouted demands", [](Stage stage) { return number(stage.summary().unrouted_demands()); });
  row_if_any("shed volume", &v1::Summary::shed_volume);
  row_if_any("load on drains", &v1::Summary::drained_load);
  row_if_any("unprotected demands", &v1::Summary::unprotected_demands);
  row_if_any("unfit backups", &v1::Summary::unfit_backups);
  row_if_any("broken pins", &v1::Summary::broken_pins);
  row("moved demands", [](Stage stage) { return number(stage.moves()); });
  return table.text();
}

std::string arc_changes_table(const v1::WhatIfResult& result, std::size_t top) {
  TextTable table("lrrr");
  table.row({"ARC", "BEFORE", "IMMEDIATELY", "RE-OPTIMISED"});
  for (const v1::ArcChange& arc : first_of(result.arcs(), top)) {
    table.row({arc.arc(), percent(arc.before()), percent(arc.immediate()), percent(arc.after())});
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
  if (result.immediate().cut_off_demands_size() != result.after().cut_off_demands_size()) {
    row("cut off immediately", result.immediate().cut_off_demands());
  }
  row("cut off", result.after().cut_off_demands());
  return table.text().empty() ? "" : "\nDemands, the largest first:\n" + table.text();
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

}  // namespace

void what_if(const Options& options) {
  v1::WhatIfRequest request = scenario_request(options);
  request.set_include_routes(options.routes || options.json);
  const auto [result, network] = options.files.empty()
                                     ? what_if_on_daemon(options, request)
                                     : what_if_on_files(with_time_limit(options, request), request);
  const v1::Outcome& after = result.after();
  if (options.json) {
    print_json(result);
  } else {
    const std::size_t top = options.top.value_or(kChangesShown);
    print(comparison_table(result) + arc_changes_table(result, top) + demand_lists(result, top));
    print(options.routes ? "\n" + routes_table(network, after.routes(), after.unrouted())
                         : unrouted_list(after.unrouted(), top));
  }
  warn_of_trouble(after.summary(), "the re-optimised routing");
  const v1::Summary& immediate = result.immediate().summary();
  if (immediate.shed_volume() > after.summary().shed_volume() * kFitRatio) {
    warn("the routing immediately after sheds a volume of " + number(immediate.shed_volume()));
  }
  bool sheds = false;
  if (options.requirements.stages != Stages::kAfter) {
    require(options.requirements, immediate, "the routing immediately after");
    sheds = immediate.shed_demands() > 0;
  }
  if (options.requirements.stages != Stages::kImmediate) {
    require(options.requirements, after.summary(), "the re-optimised routing");
    sheds = sheds || after.summary().shed_demands() > 0;
  }
  if (sheds) {
    warn_of_passing_by_shedding(options.requirements);
  }
}

}  // namespace fluxo::cli
