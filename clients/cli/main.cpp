#include <cstdio>
#include <exception>

#include "clients/cli/commands/commands.h"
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

// In the order of the help.
void add_commands(const Command& fluxo) {
  add_solve_command(fluxo);
  add_convert_command(fluxo);
  add_generate_command(fluxo);
  add_status_command(fluxo);
  add_network_command(fluxo);
  add_routes_command(fluxo);
  add_arcs_command(fluxo);
  add_installed_command(fluxo);
  add_watch_command(fluxo);
  add_load_command(fluxo);
  add_demand_command(fluxo);
  add_link_command(fluxo);
  add_node_command(fluxo);
  add_apply_command(fluxo);
  add_undo_command(fluxo);
  add_policy_command(fluxo);
  add_reoptimize_command(fluxo);
  add_replay_command(fluxo);
  add_pareto_command(fluxo);
  add_what_if_command(fluxo);
  add_failures_command(fluxo);
  add_headroom_command(fluxo);
  add_upgrades_command(fluxo);
  add_schedule_command(fluxo);
  add_adopt_command(fluxo);
  add_compare_command(fluxo);
  add_explain_command(fluxo);
  add_path_command(fluxo);
  add_history_command(fluxo);
  add_backup_command(fluxo);
  add_restore_command(fluxo);
}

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
