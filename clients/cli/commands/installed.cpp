#include "clients/api/client.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/choices.h"
#include "clients/cli/flags/command.h"
#include "clients/cli/flags/connection.h"
#include "clients/cli/flags/output.h"
#include "clients/cli/views/csv.h"
#include "clients/cli/views/installations.h"
#include "clients/cli/views/output.h"

namespace fluxo::cli {
namespace {

struct InstalledArguments {
  v1::GetInstallationsRequest request;
  api::Settings server;
  OutputFlags output;
};

void run_installed(const InstalledArguments& arguments) {
  v1::GetInstallationsResponse response =
      api::Client(arguments.server).installations(arguments.request);
  sort_by_trouble(response);
  if (arguments.output.json) {
    print_json(response);
  } else if (arguments.output.csv) {
    print(installations_csv(response));
  } else {
    print(installations_table(response));
  }
}

}  // namespace

void add_installed_command(const Command& fluxo) {
  const Command command =
      fluxo.add("installed", "Show what the routers have of each route, troubled ones first",
                "fluxo installed --state refused --state planned");
  auto& arguments = command.runs(run_installed);
  command.repeated("--state", "STATE",
                   "Show only those that are refused, planned, pending, accepted or active",
                   [&arguments](const std::string& text) {
                     arguments.request.add_states(install_state_named(text));
                   });
  add_connection_flags(command, arguments.server);
  add_output_flags(command, arguments.output, Prints::kJsonOrCsv);
}

}  // namespace fluxo::cli
