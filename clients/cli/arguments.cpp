#include "clients/cli/arguments.h"

#include <algorithm>

#include <fmt/core.h>

#include "clients/cli/command.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/edit_arguments.h"
#include "clients/cli/flags/edit.h"
#include "clients/cli/flags/files.h"
#include "clients/cli/flags/values.h"

namespace fluxo::cli {
namespace {

void declare_policy(const SharedCommand& fluxo) {
  PolicyUpdate& update = fluxo.options().policy;
  const SharedCommand policy = fluxo.group("policy", "Show or set how the daemon routes",
                                           "fluxo policy set --objective congestion");
  policy.add("show", "Show the policy", "fluxo policy show").runs(show_policy).server().json();
  const auto require_a_field = [&update] {
    if (update == PolicyUpdate{}) {
      throw missing("A setting, such as --objective or --max-moves,");
    }
  };
  const SharedCommand set = policy.add("set", "Set parts of the policy; the rest stays",
                                       "fluxo policy set --objective congestion --max-moves 5");
  set.runs(set_policy, require_a_field).objective();
  set.each("--max-moves", "N|unlimited", "Demands that one change may move, besides broken paths",
           [&update](const std::string& text) {
             update.unlimited_moves = text == "unlimited";
             update.max_moves = update.unlimited_moves ? std::nullopt : std::optional(count(text));
           });
  set.option("--min-gain", "G",
             "The relative gain that moves must exceed, 0 to 1 (default: 0.0001)", update.min_gain,
             fraction)
      .option("--flap-hold", "SECONDS",
              "How long a flapping link must stay up before moves return (default: 5)",
              update.flap_hold_seconds, quantity);
  editing(set);
}

void declare_changes(const SharedCommand& fluxo) {
  editing_in_bulk(fluxo
                      .add("load",
                           "Replace the daemon's network, or update it from a router's dump",
                           "fluxo load rf1755.graph rf1755.demands")
                      .runs(load)
                      .files(kNetworkFiles)
                      .scale()
                      .flag("--allow-removal", "Let a dump remove most of the network, or demands",
                            fluxo.options().allow_removal));
  add_demand_command(fluxo);
  add_link_command(fluxo);
  add_node_command(fluxo);
  add_apply_command(fluxo);
  add_undo_command(fluxo);
  declare_policy(fluxo);
  fluxo
      .add("reoptimize", "Optimise the live routing in full, whatever the policy's limit on moves",
           "fluxo reoptimize --dry-run --routes")
      .runs(reoptimize)
      .flag("--dry-run", "Only show what it would do", fluxo.options().dry_run)
      .option("--max-moves", "N", "Move at most N demands (default: unlimited)",
              fluxo.options().policy.max_moves, count)
      .option("--time-limit", "SECONDS", "The longest to search (default: 10)",
              fluxo.options().time_limit, quantity)
      .flag("--routes", "List the routes that change, step by step", fluxo.options().routes)
      .server()
      .json();
  fluxo
      .add("replay", "Play a series of demand matrices to the daemon",
           "fluxo replay deploy/examples/day.csv --interval 0.5")
      .runs(replay)
      .files("A table with times, or a folder with a file for each matrix", FileCount::kOne)
      .scale()
      .option("--interval", "SECONDS", "Time per matrix (default: 1)", fluxo.options().interval,
              quantity)
      .server()
      .json();
}

}  // namespace

void add_commands(const Command& fluxo) {
  const SharedCommand shared(fluxo, std::make_shared<Options>());
  add_solve_command(fluxo);
  add_convert_command(fluxo);
  add_generate_command(fluxo);
  add_status_command(fluxo);
  add_network_command(fluxo);
  add_routes_command(fluxo);
  add_arcs_command(fluxo);
  add_watch_command(fluxo);
  declare_changes(shared);
  add_pareto_command(fluxo);
  add_what_if_command(fluxo);
  add_failures_command(fluxo);
  add_headroom_command(fluxo);
  add_explain_command(fluxo);
  add_path_command(fluxo);
  add_history_command(fluxo);
  add_backup_command(fluxo);
  add_restore_command(fluxo);
}

}  // namespace fluxo::cli
