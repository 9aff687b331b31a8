#pragma once

#include <string>

#include "clients/cli/flags/command.h"

namespace fluxo::cli {

// Adds a command that only holds others, each of which has the connection's flags and --json.
Command add_group(const Command& fluxo, const std::string& word, const std::string& description,
                  const std::string& example);

}  // namespace fluxo::cli
