#include "clients/cli/views/backup.h"

#include <fmt/format.h>

#include "clients/api/client.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/command.h"
#include "clients/cli/flags/connection.h"
#include "clients/cli/flags/values.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/save_file.h"
#include "clients/formats/json/json_writer.h"

namespace fluxo::cli {
namespace {

struct BackupArguments {
  std::string file;
  api::Settings server;
};

void run_backup(const BackupArguments& arguments) {
  const v1::Backup saved = api::Client(arguments.server).backup();
  const std::string text = to_json(saved, formats::JsonLayout::kElementPerLine);
  if (arguments.file == "-") {
    print(text);
    return;
  }
  save_file(arguments.file, text);
  print(fmt::format("saved {}\n", contents_of(saved)));
}

}  // namespace

void add_backup_command(const Command& fluxo) {
  const Command command = fluxo.add("backup", "Save the network, the policy and the routing",
                                    "fluxo backup monday.json");
  auto& arguments = command.runs(run_backup);
  command.option("FILE", "", "Where to save them; - is standard output", arguments.file, name)
      .required();
  add_connection_flags(command, arguments.server);
}

}  // namespace fluxo::cli
