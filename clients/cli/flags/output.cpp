#include "clients/cli/flags/output.h"

namespace fluxo::cli {

void add_output_flags(const Command& command, OutputFlags& output, Prints prints) {
  command.flag("--json", "Print JSON and nothing else", output.json);
  if (prints == Prints::kJsonOrCsv) {
    command.flag("--csv", "Print a table for a spreadsheet", output.csv).excludes("--json");
  }
}

}  // namespace fluxo::cli
