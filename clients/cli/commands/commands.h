#pragma once

#include "clients/cli/flags/command.h"

namespace fluxo::cli {

// Each adds the command that the file of its name holds: its arguments, flags, example and work.
void add_adopt_command(const Command& fluxo);
void add_apply_command(const Command& fluxo);
void add_arcs_command(const Command& fluxo);
void add_backup_command(const Command& fluxo);
void add_compare_command(const Command& fluxo);
void add_convert_command(const Command& fluxo);
void add_demand_command(const Command& fluxo);
void add_explain_command(const Command& fluxo);
void add_failures_command(const Command& fluxo);
void add_generate_command(const Command& fluxo);
void add_headroom_command(const Command& fluxo);
void add_history_command(const Command& fluxo);
void add_installed_command(const Command& fluxo);
void add_link_command(const Command& fluxo);
void add_load_command(const Command& fluxo);
void add_network_command(const Command& fluxo);
void add_node_command(const Command& fluxo);
void add_pareto_command(const Command& fluxo);
void add_path_command(const Command& fluxo);
void add_policy_command(const Command& fluxo);
void add_reoptimize_command(const Command& fluxo);
void add_replay_command(const Command& fluxo);
void add_restore_command(const Command& fluxo);
void add_routes_command(const Command& fluxo);
void add_schedule_command(const Command& fluxo);
void add_solve_command(const Command& fluxo);
void add_status_command(const Command& fluxo);
void add_undo_command(const Command& fluxo);
void add_upgrades_command(const Command& fluxo);
void add_watch_command(const Command& fluxo);
void add_what_if_command(const Command& fluxo);

}  // namespace fluxo::cli
