#pragma once

#include "clients/cli/command.h"

namespace fluxo::cli {

// Declares the flags that make up a scenario. They fill Options::changes.
void declare_scenario(const Command& command);

}  // namespace fluxo::cli
