#include <utility>

#include <fmt/format.h>

#include "clients/api/client.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/command.h"
#include "clients/cli/flags/connection.h"
#include "clients/cli/flags/output.h"
#include "clients/cli/flags/values.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/progress.h"
#include "clients/cli/views/rollout.h"
#include "clients/cli/views/summary.h"
#include "clients/cli/views/wording.h"

namespace fluxo::cli {
namespace {

struct ReoptimizeArguments {
  bool dry_run = false;
  std::optional<std::uint64_t> max_moves;
  std::optional<double> time_limit;
  bool routes = false;
  api::Settings server;
  OutputFlags output;
};

void run_reoptimize(const ReoptimizeArguments& arguments) {
  v1::ReoptimizeRequest request;
  request.set_dry_run(arguments.dry_run);
  if (arguments.time_limit) {
    request.set_time_limit_seconds(*arguments.time_limit);
  }
  if (arguments.max_moves) {
    request.set_max_moves(*arguments.max_moves);
  }
  api::Client daemon(arguments.server);
  warn_of_holds(daemon.status());
  const v1::ReoptimizeResponse response = [&] {
    const Progress progress("optimising");
    return daemon.reoptimize(std::move(request));
  }();
  const v1::Routing& changes = response.routing();
  if (arguments.output.json) {
    print_json(response);
  } else {
    // With detours, the direct order is not the one that is published.
    const v1::Rollout rollout = response.detours().empty() ? response.rollout() : v1::Rollout();
    TextTable table("ll");
    table.row({"before", summary_line(response.before())})
        .row({"after", summary_line(changes.summary())})
        .row({arguments.dry_run ? "would move" : "moved",
              counted(response.moves(), "demand") + rollout_text(rollout)});
    print(table.text() + (arguments.routes ? rollout_table(changes, rollout) : "") +
          detours_text(response.detours(), arguments.routes) +
          (arguments.dry_run
               ? "This was a dry run, and nothing has changed.\n"
               : fmt::format("This is revision {}.\n", response.commit().revision())));
  }
  warn_of_trouble(changes.summary(), "the re-optimised routing");
}

}  // namespace

void add_reoptimize_command(const Command& fluxo) {
  const Command command = fluxo.add(
      "reoptimize", "Optimise the live routing in full, whatever the policy's limit on moves",
      "fluxo reoptimize --dry-run --routes");
  auto& arguments = command.runs(run_reoptimize);
  command.flag("--dry-run", "Only show what it would do", arguments.dry_run);
  command.option("--max-moves", "N", "Move at most N demands (default: unlimited)",
                 arguments.max_moves, count);
  command.option("--time-limit", "SECONDS", "The longest to search (default: 10)",
                 arguments.time_limit, quantity);
  command.flag("--routes", "List the routes that change, step by step", arguments.routes);
  add_connection_flags(command, arguments.server);
  add_output_flags(command, arguments.output);
}

}  // namespace fluxo::cli
