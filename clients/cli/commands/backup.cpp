#include "proto/wire/backup.h"

#include <fmt/core.h>

#include "clients/api/client.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/edit.h"
#include "clients/cli/views/effect.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/progress.h"
#include "clients/cli/views/save_file.h"
#include "clients/cli/views/wording.h"
#include "clients/formats/json/json_reader.h"
#include "clients/formats/json/json_writer.h"

namespace fluxo::cli {
namespace {

std::string contents_of(const v1::Backup& backup) {
  const auto many = [](int count, const char* noun) {
    return counted(static_cast<std::size_t>(count), noun);
  };
  const v1::Network& network = backup.network();
  return fmt::format("revision {}: {}, {} and {}", backup.routing().revision(),
                     many(network.nodes_size(), "node"), many(network.arcs_size(), "arc"),
                     many(network.demands_size(), "demand"));
}

}  // namespace

void backup(const Options& options) {
  const v1::Backup saved = api::Client(options.server).backup();
  const std::string text = to_json(saved, formats::JsonLayout::kElementPerLine);
  if (options.name == "-") {
    print(text);
    return;
  }
  save_file(options.name, text);
  print(fmt::format("saved {}\n", contents_of(saved)));
}

void restore(const Options& options) {
  std::optional<Progress> progress("restoring");
  const formats::Document document = formats::read_document(options.name);
  v1::Backup saved;
  try {
    formats::read_json(document, saved);
  } catch (const InputError& error) {
    if (saved.format() == 0) {
      throw InputError(std::string(error.what()) + "; is this a file from `fluxo backup`?");
    }
    // A newer format says more than the first field that is unknown.
    if (saved.format() == wire::kBackupFormat) {
      throw;
    }
  }
  v1::Commit commit;
  try {
    wire::check_backup_format(saved.format());
    commit = api::Client(options.server).restore(saved, flagged<v1::RestoreBackupRequest>(options));
  } catch (const InputError& error) {
    throw error.at(document.name);
  }
  progress.reset();
  if (!options.output.json && !options.dry_run) {
    print(fmt::format("restored {}\n", contents_of(saved)));
  }
  report(options, commit, {.telling = Telling::kAll, .routing = "the routing"});
}

}  // namespace fluxo::cli
