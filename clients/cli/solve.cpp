#include "clients/cli/commands.h"
#include "clients/cli/files.h"
#include "clients/cli/views.h"
#include "proto/wire/answers.h"
#include "proto/wire/policy.h"

namespace fluxo::cli {
namespace {

constexpr std::size_t kArcsShown = 10;

}  // namespace

void solve(const Options& options) {
  const Network network = read_files(options, options.scale);
  const Policy policy = updated({}, options.policy);
  const Solution solution = fluxo::solve(network, policy, FileSearch(options).options());
  const v1::GetRoutingResponse answer =
      wire::merged(wire::routing_parts(network, solution.routing, solution.summary, {}));
  const v1::Routing& routing = answer.routing();
  if (options.json) {
    print_json(routing);
  } else {
    TextTable figures("ll");
    figures.row({"objective", objective_text(wire::to_wire(policy))});
    add_summary(routing.summary(), figures);
    v1::GetArcLoadsResponse loads =
        wire::merged(wire::arc_load_parts(network, solution.routing, {}));
    keep_fullest(loads, kArcsShown);
    print(figures.text() + "\nFullest arcs:\n" + arcs_table(loads) + "\n");
    print(options.routes ? routes_table(wire::merged(wire::network_parts(network, 0)).network(),
                                        routing.routes(), routing.unrouted())
                         : "Add --routes or --json for the paths.\n");
  }
  warn_of_trouble(routing.summary());
}

void convert(const Options& options) {
  print_json(wire::merged(wire::network_parts(read_files(options, options.scale), 0)).network());
}

}  // namespace fluxo::cli
