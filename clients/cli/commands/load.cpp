#include <utility>

#include <fmt/format.h>

#include "clients/api/client.h"
#include "clients/cli/commands/answer.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/dump_update.h"
#include "clients/cli/flags/command.h"
#include "clients/cli/flags/edit.h"
#include "clients/cli/flags/files.h"
#include "clients/cli/views/effect.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/progress.h"
#include "clients/cli/views/wording.h"

namespace fluxo::cli {
namespace {

struct LoadArguments {
  FileFlags files;
  bool allow_removal = false;
  EditFlags edit;
};

void run_load(const LoadArguments& arguments) {
  std::optional<Progress> progress("loading");
  std::optional<api::Client> connection;
  const auto daemon = [&]() -> api::Client& {
    return connection ? *connection : connection.emplace(arguments.edit.server);
  };
  v1::GetNetworkResponse live;
  formats::DumpTarget target{[&]() -> const v1::Network& {
    live = daemon().network_and_revision();
    return live.network();
  }};
  const auto [network, dump] = read_and_check(arguments.files, &target);
  std::string outcome;
  v1::Commit commit;
  // An empty dump is no other network to put in this one's place.
  const bool empty =
      network.nodes().size() == 0 || (network.arcs().size() == 0 && live.network().nodes().empty());
  if (dump && (target.recognised || empty)) {
    const DumpUpdate update = update_from_dump({arguments.allow_removal, arguments.edit},
                                               network_message(network), std::move(live), daemon());
    commit = update.commit;
    outcome = fmt::format("the dump differs in {}{}\n", counted(update.differences, "element"),
                          network.demands().size() == 0 ? "; the demands stay" : "");
  } else {
    auto flags = flagged<v1::ReplaceNetworkRequest>(arguments.edit);
    if (dump) {
      check_replacement_by_dump({arguments.allow_removal, arguments.edit}, live.network());
      flags.set_expected_revision(live.revision());
    }
    commit = daemon().replace_network(wire::network_parts(network, 0), flags);
    if (!arguments.edit.dry_run) {
      outcome = fmt::format("loaded {}, {} and {}\n", counted(network.nodes().size(), "node"),
                            counted(network.arcs().size(), "arc"),
                            counted(network.demands().size(), "demand"));
    }
  }
  progress.reset();
  if (!arguments.edit.output.json) {
    print(outcome);
  }
  report(arguments.edit, commit, {Telling::kAll});
}

}  // namespace

void add_load_command(const Command& fluxo) {
  const Command command =
      fluxo.add("load", "Replace the daemon's network, or update it from a router's dump",
                "fluxo load rf1755.graph rf1755.demands");
  auto& arguments = command.runs(run_load);
  add_file_flags(command, arguments.files, kNetworkFiles);
  add_scale_flag(command, arguments.files);
  command.flag("--allow-removal", "Let a dump remove most of the network, or demands",
               arguments.allow_removal);
  add_bulk_edit_flags(command, arguments.edit);
}

}  // namespace fluxo::cli
