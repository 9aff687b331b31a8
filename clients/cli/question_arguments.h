#pragma once

#include "clients/cli/command.h"

namespace fluxo::cli {

// Declares the commands that ask the daemon, or work on files if any are given.
void declare_questions(const SharedCommand& fluxo);

}  // namespace fluxo::cli
