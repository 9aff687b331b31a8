#include <fmt/format.h>

#include "clients/api/client.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/command.h"
#include "clients/cli/flags/edit.h"
#include "clients/cli/flags/values.h"
#include "clients/cli/views/backup.h"
#include "clients/cli/views/effect.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/progress.h"
#include "clients/formats/json/json_reader.h"
#include "proto/wire/backup.h"
#include "solver/model/input_error.h"

namespace fluxo::cli {
namespace {

struct RestoreArguments {
  std::string file;
  EditFlags edit;
};

void run_restore(const RestoreArguments& arguments) {
  std::optional<Progress> progress("restoring");
  const formats::Document document = formats::read_document(arguments.file);
  v1::Backup saved;
  try {
    formats::read_json(document, saved);
  } catch (const InputError& error) {
    if (saved.format() == 0) {
      throw InputError(std::string(error.what()) + "; is this a file from `fluxo backup`?");
    }
    // A newer format says more than the first field that is unknown.
    if (saved.format() <= wire::kNewestBackupFormat) {
      throw;
    }
  }
  v1::Commit commit;
  try {
    wire::check_backup_format(saved.format());
    commit = api::Client(arguments.edit.server)
                 .restore(saved, flagged<v1::RestoreBackupRequest>(arguments.edit));
  } catch (const InputError& error) {
    throw error.at(document.name);
  }
  progress.reset();
  if (!arguments.edit.output.json && !arguments.edit.dry_run) {
    print(fmt::format("restored {}\n", contents_of(saved)));
  }
  report(arguments.edit, commit, {.telling = Telling::kAll, .routing = "the routing"});
}

}  // namespace

void add_restore_command(const Command& fluxo) {
  const Command command =
      fluxo.add("restore", "Replace the network, the policy and the routing with a backup",
                "fluxo restore monday.json");
  auto& arguments = command.runs(run_restore);
  command.option("FILE", "", "What `fluxo backup` saved; - is standard input", arguments.file, name)
      .required();
  add_bulk_edit_flags(command, arguments.edit);
}

}  // namespace fluxo::cli
