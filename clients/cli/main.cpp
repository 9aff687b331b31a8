#include <cstdio>
#include <exception>

#include "clients/cli/arguments.h"
#include "clients/cli/flags/command.h"
#include "clients/cli/flags/requirements.h"
#include "solver/model/input_error.h"

namespace fluxo::cli {
namespace {

constexpr int kFailed = 1;
constexpr int kRequirementUnmet = 3;

constexpr const char* kDescription = "Gives each demand of a network one path, within capacity.";
constexpr const char* kFooter = R"(Example:
  fluxo solve deploy/examples/backbone.json
  fluxod & fluxo load deploy/examples/backbone.json && fluxo arcs --top 5

`fluxo COMMAND --help` says more.
Exit status: 0 answered, 1 failed, 2 wrong usage, 3 a --require-... check did not hold.)";

int run_program(int argc, const char* const* argv) {
  try {
    const auto chosen = read_command_line({kDescription, kFooter, add_commands}, argc, argv);
    if (const int* status = std::get_if<int>(&chosen)) {
      return *status;
    }
    std::get<std::function<void()>>(chosen)();
    return 0;
  } catch (const std::exception& error) {
    static_cast<void>(std::fprintf(stderr, "fluxo: %s\n", printable(error.what()).c_str()));
    return dynamic_cast<const UnmetRequirement*>(&error) != nullptr ? kRequirementUnmet : kFailed;
  }
}

}  // namespace
}  // namespace fluxo::cli

int main(int argc, char** argv) {
  return fluxo::cli::run_program(argc, argv);
}
