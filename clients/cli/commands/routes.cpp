#include "clients/cli/views/routes.h"

#include <algorithm>

#include <fmt/format.h>

#include "clients/api/client.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/command.h"
#include "clients/cli/flags/connection.h"
#include "clients/cli/flags/output.h"
#include "clients/cli/views/csv.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/summary.h"
#include "solver/model/input_error.h"

namespace fluxo::cli {
namespace {

struct RoutesArguments {
  bool steered = false;
  api::Settings server;
  OutputFlags output;
};

// The summary stays that of all routes.
v1::Routing steered_part(v1::Routing routing) {
  if (!routing.summary().has_steered_demands() && !routing.routes().empty()) {
    throw InputError(
        "--steered needs routes with segments; set --forwarding segments or --max-segments in "
        "the policy");
  }
  const auto needs_nothing = [](const v1::Route& route) {
    return route.parts().empty() ? !is_steered(route.segments())
                                 : route.parts(0).segments().empty();
  };
  RouteList& routes = *routing.mutable_routes();
  routes.erase(std::remove_if(routes.begin(), routes.end(), needs_nothing), routes.end());
  routing.clear_unrouted();
  return routing;
}

void run_routes(const RoutesArguments& arguments) {
  api::Client daemon(arguments.server);
  const v1::Routing routing = arguments.steered ? steered_part(daemon.routing()) : daemon.routing();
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
  command.flag("--steered", "Show only the demands that need a segment list installed",
               arguments.steered);
  add_connection_flags(command, arguments.server);
  add_output_flags(command, arguments.output, Prints::kJsonOrCsv);
}

}  // namespace fluxo::cli
