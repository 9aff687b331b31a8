#include <fmt/core.h>

#include "clients/api/client.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/dump_update.h"
#include "clients/cli/flags/edit.h"
#include "clients/cli/flags/files.h"
#include "clients/cli/views/effect.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/progress.h"
#include "clients/cli/views/wording.h"
#include "proto/wire/answers.h"

namespace fluxo::cli {

void load(const Options& options) {
  std::optional<Progress> progress("loading");
  std::optional<api::Client> connection;
  const auto daemon = [&]() -> api::Client& {
    return connection ? *connection : connection.emplace(options.server);
  };
  v1::GetNetworkResponse live;
  formats::DumpTarget target{[&]() -> const v1::Network& {
    live = daemon().network_and_revision();
    return live.network();
  }};
  const auto [network, dump] = read_and_check(options, &target);
  std::string outcome;
  v1::Commit commit;
  // An empty dump is no other network to put in this one's place.
  const bool empty =
      network.nodes().size() == 0 || (network.arcs().size() == 0 && live.network().nodes().empty());
  if (dump && (target.recognised || empty)) {
    const DumpUpdate update =
        update_from_dump(options, wire::merged(wire::network_parts(network, 0)).network(),
                         std::move(live), daemon());
    commit = update.commit;
    outcome = fmt::format("the dump differs in {}{}\n", counted(update.differences, "element"),
                          network.demands().size() == 0 ? "; the demands stay" : "");
  } else {
    auto flags = flagged<v1::ReplaceNetworkRequest>(options);
    if (dump) {
      check_replacement_by_dump(options, live.network());
      flags.set_expected_revision(live.revision());
    }
    commit = daemon().replace_network(wire::network_parts(network, 0), flags);
    if (!options.dry_run) {
      outcome = fmt::format("loaded {}, {} and {}\n", counted(network.nodes().size(), "node"),
                            counted(network.arcs().size(), "arc"),
                            counted(network.demands().size(), "demand"));
    }
  }
  progress.reset();
  if (!options.output.json) {
    print(outcome);
  }
  report(options, commit, {Telling::kAll});
}

}  // namespace fluxo::cli
