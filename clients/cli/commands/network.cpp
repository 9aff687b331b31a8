#include "clients/cli/views/network.h"

#include "clients/api/client.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/command.h"
#include "clients/cli/flags/connection.h"
#include "clients/cli/flags/output.h"
#include "clients/cli/views/output.h"

namespace fluxo::cli {
namespace {

struct NetworkArguments {
  api::Settings server;
  OutputFlags output;
};

void run_network(const NetworkArguments& arguments) {
  const v1::Network network = api::Client(arguments.server).network();
  if (arguments.output.json) {
    print_json(network);
  } else {
    print(network_tables(network));
  }
}

}  // namespace

void add_network_command(const Command& fluxo) {
  const Command command =
      fluxo.add("network", "Show the daemon's network", "fluxo network --json > saved.json");
  auto& arguments = command.runs(run_network);
  add_connection_flags(command, arguments.server);
  add_output_flags(command, arguments.output);
}

}  // namespace fluxo::cli
