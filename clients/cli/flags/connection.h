#pragma once

#include "clients/api/settings.h"
#include "clients/cli/flags/command.h"

namespace fluxo::cli {

// Declares --server and the credentials' flags. What they do not say is taken from the environment.
void add_connection_flags(const Command& command, api::Settings& server);

}  // namespace fluxo::cli
