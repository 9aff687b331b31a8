#pragma once

#include <variant>

#include "clients/cli/options.h"

namespace fluxo::cli {

struct Invocation {
  void (*command)(const Options&) = nullptr;
  Options options;
};

// What to run, or the status to exit with once help or a usage error has been printed.
std::variant<Invocation, int> read_arguments(int argc, const char* const* argv);

}  // namespace fluxo::cli
