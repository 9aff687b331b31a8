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
void load_demands(const Options& options);
void set_policy(const Options& options);
void replay(const Options& options);

// edit.cpp
void set_demand(const Options& options);
void remove_demand(const Options& options);
void add_link(const Options& options);
void set_link(const Options& options);
void mark_link(const Options& options);
void remove_link(const Options& options);
void add_node(const Options& options);
void set_node(const Options& options);
void mark_node(const Options& options);
void remove_node(const Options& options);
void apply_scenario(const Options& options);
void undo(const Options& options);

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

}  // namespace fluxo::cli
