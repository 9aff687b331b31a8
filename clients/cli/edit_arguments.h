#pragma once

#include "clients/cli/command.h"

namespace fluxo::cli {

// Declares the flags of a command that edits the daemon: --dry-run, --server and --json.
Command editing(const Command& command);
// The same and --keep-states, for one that may put elements back in service without naming them.
Command editing_in_bulk(const Command& command);

// Declares demand, link, node, apply and undo.
void declare_edits(const Command& fluxo);

}  // namespace fluxo::cli
