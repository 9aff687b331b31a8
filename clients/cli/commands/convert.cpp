#include "clients/cli/commands/answer.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/command.h"
#include "clients/cli/flags/files.h"
#include "clients/cli/flags/output.h"
#include "clients/cli/views/output.h"

namespace fluxo::cli {
namespace {

struct ConvertArguments {
  FileFlags files;
  // It prints JSON with or without --json.
  OutputFlags output;
};

void run_convert(const ConvertArguments& arguments) {
  print_json(network_message(read_files(arguments.files)));
}

}  // namespace

void add_convert_command(const Command& fluxo) {
  const Command command = fluxo.add("convert", "Check files and print them as native JSON",
                                    "fluxo convert rf1755.graph rf1755.demands > rf1755.json");
  auto& arguments = command.runs(run_convert);
  add_file_flags(command, arguments.files, kNetworkFiles);
  add_scale_flag(command, arguments.files);
  add_output_flags(command, arguments.output);
}

}  // namespace fluxo::cli
