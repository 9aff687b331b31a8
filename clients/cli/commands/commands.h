#pragma once

#include "clients/cli/flags/command.h"
#include "clients/cli/options.h"

namespace fluxo::cli {

// Each prints its answer, or throws an exception whose message is meant for the user.

// show.cpp
void show_policy(const Options& options);

// load.cpp
void load(const Options& options);

// change.cpp
void set_policy(const Options& options);
void replay(const Options& options);

// reoptimize.cpp
void reoptimize(const Options& options);

void add_solve_command(const Command& fluxo);
void add_convert_command(const Command& fluxo);
void add_generate_command(const Command& fluxo);

void add_status_command(const Command& fluxo);
void add_network_command(const Command& fluxo);
void add_routes_command(const Command& fluxo);
void add_arcs_command(const Command& fluxo);
void add_watch_command(const Command& fluxo);
void add_history_command(const Command& fluxo);
void add_backup_command(const Command& fluxo);
void add_restore_command(const Command& fluxo);

void add_pareto_command(const Command& fluxo);
void add_what_if_command(const Command& fluxo);
void add_failures_command(const Command& fluxo);
void add_headroom_command(const Command& fluxo);
void add_explain_command(const Command& fluxo);
void add_path_command(const Command& fluxo);

void add_demand_command(const Command& fluxo);
void add_link_command(const Command& fluxo);
void add_node_command(const Command& fluxo);
void add_apply_command(const Command& fluxo);
void add_undo_command(const Command& fluxo);

}  // namespace fluxo::cli
