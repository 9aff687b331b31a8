#include "clients/cli/views/status.h"

#include "clients/api/client.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/command.h"
#include "clients/cli/flags/connection.h"
#include "clients/cli/flags/output.h"
#include "clients/cli/views/output.h"

namespace fluxo::cli {
namespace {

struct StatusArguments {
  api::Settings server;
  OutputFlags output;
};

void run_status(const StatusArguments& arguments) {
  api::Client daemon(arguments.server);
  const v1::GetStatusResponse status = daemon.status();
  if (arguments.output.json) {
    print_json(status);
    return;
  }
  print(status_table(status, daemon.address()));
}

}  // namespace

void add_status_command(const Command& fluxo) {
  const Command command = fluxo.add("status", "Show the daemon's state in brief", "fluxo status");
  auto& arguments = command.runs(run_status);
  add_connection_flags(command, arguments.server);
  add_output_flags(command, arguments.output);
}

}  // namespace fluxo::cli
