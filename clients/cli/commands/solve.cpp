#include <fmt/format.h>

#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/files.h"
#include "clients/cli/flags/search.h"
#include "clients/cli/views/network.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/policy.h"
#include "clients/cli/views/progress.h"
#include "clients/cli/views/routes.h"
#include "clients/cli/views/summary.h"
#include "clients/cli/views/wording.h"
#include "proto/wire/answers.h"
#include "proto/wire/policy.h"

namespace fluxo::cli {
namespace {

constexpr std::size_t kArcsShown = 10;

}  // namespace

void solve(const Options& options) {
  const Network network = read_files(options);
  if (network.demands().size() == 0) {
    note("the network has no demands; `fluxo generate` makes some");
  }
  const Policy policy = updated({}, options.policy);
  const Solution solution = fluxo::solve(network, policy, FileSearch(options, options).options());
  const v1::GetRoutingResponse answer =
      wire::merged(wire::routing_parts(network, solution.routing, solution.summary, {}));
  const v1::Routing& routing = answer.routing();
  if (options.output.json) {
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
  print_json(wire::merged(wire::network_parts(read_files(options), 0)).network());
}

void generate(const Options& options) {
  const Network topology =
      options.nodes ? generate_topology(*options.nodes, options.degree, options.gravity.seed)
                    : read_files(options);
  const Network network = [&] {
    const Progress progress("scaling the traffic");
    return with_gravity_traffic(topology, options.gravity);
  }();
  const std::size_t nodes = network.nodes().size();
  note(fmt::format("made {} for the {} pairs of nodes{}",
                   counted(network.demands().size(), "demand"),
                   number(static_cast<double>(nodes * (nodes - 1))),
                   topology.demands().size() > 0 ? ", in place of the file's own" : ""));
  print_json(wire::merged(wire::network_parts(network, 0)).network());
}

}  // namespace fluxo::cli
