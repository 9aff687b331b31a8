#include <fmt/format.h>

#include "clients/api/client.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/views/csv.h"
#include "clients/cli/views/network.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/policy.h"
#include "clients/cli/views/rollout.h"
#include "clients/cli/views/routes.h"
#include "clients/cli/views/status.h"
#include "clients/cli/views/summary.h"
#include "clients/cli/views/wording.h"
#include "solver/model/input_error.h"

namespace fluxo::cli {
namespace {

std::string update_text(const v1::WatchRoutingResponse& update, bool with_routes) {
  const v1::Routing& routing = update.routing();
  const int changes =
      routing.routes_size() + routing.unrouted_size() + update.removed_demands_size();
  std::string text =
      fmt::format("version {}, revision {}: {}{}; {}\n", routing.version(), routing.revision(),
                  counted(static_cast<std::size_t>(changes), "route"),
                  update.snapshot() ? "" : " changed" + rollout_text(update.rollout()),
                  summary_line(routing.summary()));
  if (!with_routes) {
    return text;
  }
  TextTable table("lll");
  for (const std::string& demand : update.removed_demands()) {
    table.row({"", demand, "removed"});
  }
  return text + table.text() + rollout_table(routing, update.rollout());
}

}  // namespace

void show_network(const Options& options) {
  const v1::Network network = api::Client(options.server).network();
  if (options.output.json) {
    print_json(network);
  } else {
    print(network_tables(network));
  }
}

void show_status(const Options& options) {
  api::Client daemon(options.server);
  const v1::GetStatusResponse status = daemon.status();
  if (options.output.json) {
    print_json(status);
    return;
  }
  print(status_table(status, daemon.address()));
}

void show_routes(const Options& options) {
  api::Client daemon(options.server);
  const v1::Routing routing = daemon.routing();
  if (options.output.json) {
    print_json(routing);
  } else if (options.output.csv) {
    print(routes_csv(daemon.network(), routing));
  } else {
    print(routes_table(daemon.network(), routing.routes(), routing.unrouted()));
    print(fmt::format("\nrevision {}: {}\n", routing.revision(), summary_line(routing.summary())));
  }
  warn_of_trouble(routing.summary());
}

void show_arcs(const Options& options) {
  v1::GetArcLoadsResponse loads = api::Client(options.server).arc_loads();
  keep_fullest(loads, options.top);
  if (options.output.json) {
    print_json(loads);
  } else if (options.output.csv) {
    print(arcs_csv(loads));
  } else {
    print(arcs_table(loads));
  }
}

void show_policy(const Options& options) {
  const v1::Policy policy = api::Client(options.server).policy();
  if (options.output.json) {
    print_json(policy);
    return;
  }
  TextTable table("ll");
  add_policy(policy, table);
  print(table.text());
}

void watch(const Options& options) {
  api::Client(options.server).watch([&](const v1::WatchRoutingResponse& update) {
    if (options.output.json) {
      print_json_line(update);
    } else {
      print(update_text(update, options.routes));
    }
  });
}

}  // namespace fluxo::cli
