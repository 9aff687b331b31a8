#pragma once

#include "clients/cli/command.h"

namespace fluxo::cli {

enum class Searching : std::uint8_t { kRouting, kFront };

// Declares the flags for the methods' parameters. Returns a check for Command::runs(), which
// refuses a flag that the chosen method and preset have no use for.
std::function<void()> declare_parameters(const Command& command, Searching searching);

}  // namespace fluxo::cli
