#include <utility>

#include <fmt/format.h>

#include "clients/api/client.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/command.h"
#include "clients/cli/flags/edit.h"
#include "clients/cli/flags/values.h"
#include "clients/cli/views/effect.h"
#include "clients/cli/views/output.h"

namespace fluxo::cli {
namespace {

struct UndoArguments {
  std::optional<std::uint64_t> to_revision;
  bool volumes = false;
  bool failures = false;
  EditFlags edit;
};

void tell_what_stays(const v1::UndoReport& undo) {
  if (undo.left_failures()) {
    note(
        fmt::format("the failures and recoveries since revision {} stay; --failures takes those "
                    "back too",
                    undo.to_revision()));
  }
  if (undo.left_volumes()) {
    note(fmt::format("the volumes measured since revision {} stay; --volumes takes those back too",
                     undo.to_revision()));
  }
  if (!undo.routing_revisions().empty()) {
    note(
        fmt::format("cannot undo the choice of routes at revision {}: an undo brings back the "
                    "network and the policy, not the routes",
                    fmt::join(undo.routing_revisions(), ", ")));
  }
}

void run_undo(const UndoArguments& arguments) {
  auto request = flagged<v1::UndoRequest>(arguments.edit);
  if (arguments.to_revision) {
    request.set_to_revision(*arguments.to_revision);
  }
  request.set_volumes(arguments.volumes);
  request.set_failures(arguments.failures);
  const v1::Commit commit = api::Client(arguments.edit.server).undo(std::move(request));
  const v1::UndoReport& undone = commit.effect().undo();
  if (!arguments.edit.output.json && commit.has_effect()) {
    print(undone.has_undone_revision()
              ? fmt::format("undoing revision {}\n", undone.undone_revision())
              : fmt::format("going back to revision {}\n", undone.to_revision()));
  }
  report(arguments.edit, commit, {.telling = Telling::kAll, .effect_in_json = true});
  tell_what_stays(undone);
}

}  // namespace

void add_undo_command(const Command& fluxo) {
  const Command command =
      fluxo.add("undo", "Take back the last change; failures and measured volumes stay",
                "fluxo undo --to 41 --dry-run");
  auto& arguments = command.runs(run_undo);
  command.option("--to", "REVISION", "Take back all changes since this revision of `history`",
                 arguments.to_revision, count);
  command.flag("--volumes", "Also take back the volumes that were measured since",
               arguments.volumes);
  command.flag("--failures", "Also take back the failures and recoveries since",
               arguments.failures);
  add_bulk_edit_flags(command, arguments.edit);
}

}  // namespace fluxo::cli
