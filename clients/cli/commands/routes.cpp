#include "clients/cli/views/routes.h"

#include <fmt/format.h>

#include "clients/api/client.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/command.h"
#include "clients/cli/flags/connection.h"
#include "clients/cli/flags/output.h"
#include "clients/cli/views/csv.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/summary.h"

namespace fluxo::cli {
namespace {

struct RoutesArguments {
  api::Settings server;
  OutputFlags output;
};

void run_routes(const RoutesArguments& arguments) {
  api::Client daemon(arguments.server);
  const v1::Routing routing = daemon.routing();
  if (arguments.output.json) {
    print_json(routing);
  } else if (arguments.output.csv) {
    print(routes_csv(daemon.network(), routing));
  } else {
    print(routes_table(daemon.network(), routing.routes(), routing.unrouted()));
    print(fmt::format("\nrevision {}: {}\n", routing.revision(), summary_line(routing.summary())));
  }
  warn_of_trouble(routing.summary());
}

}  // namespace

void add_routes_command(const Command& fluxo) {
  const Command command = fluxo.add("routes", "Show every demand's path", "fluxo routes --json");
  auto& arguments = command.runs(run_routes);
  add_connection_flags(command, arguments.server);
  add_output_flags(command, arguments.output, Prints::kJsonOrCsv);
}

}  // namespace fluxo::cli
