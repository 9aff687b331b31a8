#include <fmt/format.h>

#include "clients/api/client.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/command.h"
#include "clients/cli/flags/connection.h"
#include "clients/cli/flags/output.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/rollout.h"
#include "clients/cli/views/summary.h"
#include "clients/cli/views/wording.h"

namespace fluxo::cli {
namespace {

struct WatchArguments {
  api::Settings server;
  OutputFlags output;
  bool routes = false;
};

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

void run_watch(const WatchArguments& arguments) {
  api::Client(arguments.server).watch([&](const v1::WatchRoutingResponse& update) {
    if (arguments.output.json) {
      print_json_line(update);
    } else {
      print(update_text(update, arguments.routes));
    }
  });
}

}  // namespace

void add_watch_command(const Command& fluxo) {
  const Command command = fluxo.add("watch", "Follow the routing as it changes, until interrupted",
                                    "fluxo watch --routes");
  auto& arguments = command.runs(run_watch);
  add_connection_flags(command, arguments.server);
  add_output_flags(command, arguments.output);
  command.flag("--routes", "List the routes that change, step by step", arguments.routes);
}

}  // namespace fluxo::cli
