#include "clients/cli/edit_arguments.h"

#include <fmt/core.h>

#include "clients/cli/commands/commands.h"
#include "clients/formats/text/numbers.h"

namespace fluxo::cli {

SharedCommand editing(const SharedCommand& command) {
  return command.flag("--dry-run", "Only show what it would do", command.options().dry_run)
      .server()
      .json();
}

SharedCommand editing_in_bulk(const SharedCommand& command) {
  return editing(command.flag("--keep-states", "What is down or drained now stays so",
                              command.options().keep_states));
}

}  // namespace fluxo::cli
