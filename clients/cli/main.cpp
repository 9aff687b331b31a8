#include <cstdio>
#include <exception>

#include "clients/cli/arguments.h"
#include "solver/model/input_error.h"

int main(int argc, char** argv) {
  try {
    const auto arguments = fluxo::cli::read_arguments(argc, argv);
    if (const int* status = std::get_if<int>(&arguments)) {
      return *status;
    }
    const auto& [command, options] = std::get<fluxo::cli::Invocation>(arguments);
    command(options);
    return 0;
  } catch (const std::exception& error) {
    static_cast<void>(std::fprintf(stderr, "fluxo: %s\n", fluxo::printable(error.what()).c_str()));
    return dynamic_cast<const fluxo::cli::UnmetRequirement*>(&error) != nullptr ? 3 : 1;
  }
}
