#include "clients/cli/commands/answer.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/igp_question.h"
#include "clients/cli/flags/choices.h"
#include "clients/cli/flags/command.h"
#include "clients/cli/flags/files.h"
#include "clients/cli/flags/method.h"
#include "clients/cli/flags/output.h"
#include "clients/cli/flags/policy.h"
#include "clients/cli/flags/search.h"
#include "clients/cli/views/network.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/policy.h"
#include "clients/cli/views/routes.h"
#include "clients/cli/views/summary.h"
#include "proto/wire/answers.h"
#include "proto/wire/policy.h"

namespace fluxo::cli {
namespace {

constexpr std::size_t kArcsShown = 10;

struct SolveArguments {
  FileFlags files;
  PolicyUpdate policy;
  MethodFlags method;
  SearchFlags search;
  bool routes = false;
  OutputFlags output;
};

void run_solve(const SolveArguments& arguments) {
  const Network network = read_files(arguments.files);
  if (network.demands().size() == 0) {
    note("the network has no demands; `fluxo generate` makes some");
  }
  warn_of_missing_risk_groups(network, arguments.policy);
  const Policy policy = updated({}, arguments.policy);
  const Solution solution =
      fluxo::solve(network, policy, FileSearch(arguments.search, arguments.method).options());
  // To write out the routes of a large network takes longer than to find them.
  const bool with_routes = arguments.output.json || arguments.routes;
  const v1::GetRoutingResponse answer = wire::merged(wire::routing_parts(
      network, with_routes ? solution.routing : Routing(), solution.summary, {}));
  const v1::Routing& routing = answer.routing();
  if (arguments.output.json) {
    print_json(routing);
  } else {
    TextTable figures("ll");
    figures.row({"objective", objective_text(wire::to_wire(policy))});
    add_summary(routing.summary(), figures);
    v1::GetArcLoadsResponse loads =
        wire::merged(wire::arc_load_parts(network, solution.routing, {}));
    keep_fullest(loads, kArcsShown);
    print(figures.text() + "\nFullest arcs:\n" + arcs_table(loads) + "\n");
    print(arguments.routes
              ? routes_table(network_message(network), routing.routes(), routing.unrouted())
              : "Add --routes or --json for the paths.\n");
  }
  if (arguments.method.method == Method::kIgp) {
    warn_of_ignored_constraints(network);
    warn_of_igp_trouble(routing.summary());
  } else {
    warn_of_trouble(routing.summary());
  }
}

}  // namespace

void add_solve_command(const Command& fluxo) {
  const Command command =
      fluxo.add("solve", "Route a network from files, with no daemon",
                "fluxo solve deploy/examples/backbone.json --objective congestion --routes");
  auto& arguments = command.runs(run_solve);
  add_file_flags(command, arguments.files, kNetworkFiles);
  add_objective_flags(command, arguments.policy);
  add_route_kind_flags(command, arguments.policy);
  command.option("--method", "M",
                 "ils (the default), ga, ga-ils, construct, descent, random-descent, or a "
                 "baseline: igp, shortest-path or cspf",
                 arguments.method.method, method_named);
  add_preset_flag(command, arguments.method);
  add_search_flags(command, arguments.search,
                   "Search this long (default: until it stops gaining, at most 10)");
  add_scale_flag(command, arguments.files);
  command.flag("--routes", "List every demand's path", arguments.routes);
  add_output_flags(command, arguments.output);
  add_parameter_flags(command, arguments.method, Searching::kRouting);
}

}  // namespace fluxo::cli
