#pragma once

#include "clients/cli/command.h"

namespace fluxo::cli {

// Declares the flags of a command that edits the daemon: --dry-run, --server and --json.
SharedCommand editing(const SharedCommand& command);
// The same and --keep-states, for one that may put elements back in service without naming them.
SharedCommand editing_in_bulk(const SharedCommand& command);

}  // namespace fluxo::cli
