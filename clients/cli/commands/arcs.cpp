#include "clients/api/client.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/command.h"
#include "clients/cli/flags/connection.h"
#include "clients/cli/flags/output.h"
#include "clients/cli/flags/values.h"
#include "clients/cli/views/csv.h"
#include "clients/cli/views/network.h"
#include "clients/cli/views/output.h"

namespace fluxo::cli {
namespace {

struct ArcsArguments {
  api::Settings server;
  OutputFlags output;
  std::optional<std::size_t> top;
};

void run_arcs(const ArcsArguments& arguments) {
  v1::GetArcLoadsResponse loads = api::Client(arguments.server).arc_loads();
  keep_fullest(loads, arguments.top);
  if (arguments.output.json) {
    print_json(loads);
  } else if (arguments.output.csv) {
    print(arcs_csv(loads));
  } else {
    print(arcs_table(loads));
  }
}

}  // namespace

void add_arcs_command(const Command& fluxo) {
  const Command command =
      fluxo.add("arcs", "Show the arcs' loads, fullest first", "fluxo arcs --top 10");
  auto& arguments = command.runs(run_arcs);
  add_connection_flags(command, arguments.server);
  add_output_flags(command, arguments.output, Prints::kJsonOrCsv);
  command.option("--top", "N", "Show only the N fullest", arguments.top, count);
}

}  // namespace fluxo::cli
