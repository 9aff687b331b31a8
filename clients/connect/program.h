#pragma once

#include <vector>

#include "clients/connect/command_line.h"

namespace fluxo::connect {

// Runs the command that the arguments choose until SIGTERM or SIGINT. Returns the exit status.
int run_program(const std::vector<Command>& commands, int argc, char** argv);

}  // namespace fluxo::connect
