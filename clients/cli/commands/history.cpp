#include "clients/cli/views/history.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "clients/api/client.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/command.h"
#include "clients/cli/flags/connection.h"
#include "clients/cli/flags/output.h"
#include "clients/cli/flags/values.h"
#include "clients/cli/views/output.h"

namespace fluxo::cli {
namespace {

struct HistoryArguments {
  std::optional<std::size_t> top;
  bool exclude_traffic = false;
  api::Settings server;
  OutputFlags output;
};

void run_history(const HistoryArguments& arguments) {
  constexpr std::size_t kEntriesShown = 20;
  v1::GetHistoryRequest request;
  request.set_exclude_traffic(arguments.exclude_traffic);
  if (arguments.top || !arguments.output.json) {
    request.set_limit(static_cast<std::uint32_t>(std::min<std::size_t>(
        arguments.top.value_or(kEntriesShown), std::numeric_limits<std::uint32_t>::max())));
  }
  const v1::GetHistoryResponse response = api::Client(arguments.server).history(std::move(request));
  if (arguments.output.json) {
    print_json(response);
    return;
  }
  print(history_table(response));
}

}  // namespace

void add_history_command(const Command& fluxo) {
  const Command command = fluxo.add("history", "Show who changed what and when, newest first",
                                    "fluxo history --no-traffic");
  auto& arguments = command.runs(run_history);
  command.option("--top", "N", "Show the last N writes (default: 20, or all with --json)",
                 arguments.top, count);
  command.flag("--no-traffic", "Leave out the writes that only report traffic",
               arguments.exclude_traffic);
  add_connection_flags(command, arguments.server);
  add_output_flags(command, arguments.output);
}

}  // namespace fluxo::cli
