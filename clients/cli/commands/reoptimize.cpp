#include <fmt/format.h>

#include "clients/api/client.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/progress.h"
#include "clients/cli/views/rollout.h"
#include "clients/cli/views/summary.h"
#include "clients/cli/views/wording.h"

namespace fluxo::cli {

void reoptimize(const Options& options) {
  v1::ReoptimizeRequest request;
  request.set_dry_run(options.dry_run);
  if (options.time_limit) {
    request.set_time_limit_seconds(*options.time_limit);
  }
  if (options.policy.max_moves) {
    request.set_max_moves(*options.policy.max_moves);
  }
  api::Client daemon(options.server);
  warn_of_holds(daemon.status());
  const v1::ReoptimizeResponse response = [&] {
    const Progress progress("optimising");
    return daemon.reoptimize(std::move(request));
  }();
  const v1::Routing& changes = response.routing();
  if (options.output.json) {
    print_json(response);
  } else {
    // With detours, the direct order is not the one that is published.
    const v1::Rollout rollout = response.detours().empty() ? response.rollout() : v1::Rollout();
    TextTable table("ll");
    table.row({"before", summary_line(response.before())})
        .row({"after", summary_line(changes.summary())})
        .row({options.dry_run ? "would move" : "moved",
              counted(response.moves(), "demand") + rollout_text(rollout)});
    print(table.text() + (options.routes ? rollout_table(changes, rollout) : "") +
          detours_text(response.detours(), options.routes) +
          (options.dry_run ? "This was a dry run, and nothing has changed.\n"
                           : fmt::format("This is revision {}.\n", response.commit().revision())));
  }
  warn_of_trouble(changes.summary(), "the re-optimised routing");
}

}  // namespace fluxo::cli
