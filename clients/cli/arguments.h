#pragma once

#include "clients/cli/flags/command.h"

namespace fluxo::cli {

void add_commands(const Command& fluxo);

}  // namespace fluxo::cli
