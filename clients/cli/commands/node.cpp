#include <utility>

#include <fmt/format.h>

#include "clients/api/client.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/states.h"
#include "clients/cli/flags/command.h"
#include "clients/cli/flags/edit.h"
#include "clients/cli/flags/group.h"
#include "clients/cli/flags/values.h"
#include "clients/cli/views/effect.h"
#include "clients/formats/text/numbers.h"
#include "solver/model/input_error.h"

namespace fluxo::cli {
namespace {

void add_node_name(const Command& command, std::string& node) {
  command.option("NAME", "", "The node's name", node, name).required();
}

void add_node_fields(const Command& command, v1::NodeUpdate& node) {
  using Text = const std::string&;
  command.option("--latitude", "DEGREES", "North, from -90 to 90", [&node](Text text) {
    node.set_latitude(formats::parse_number("the value", text));
  });
  command.option("--longitude", "DEGREES", "East, from -180 to 180", [&node](Text text) {
    node.set_longitude(formats::parse_number("the value", text));
  });
  command.option("--router-id", "ID", "What routers' dumps know it by; \"\" takes it away",
                 [&node](Text text) { node.set_router_id(text); });
  command.option("--max-segments", "N|none", "The longest segment list that it can put on a demand",
                 [&node](Text text) { node.set_max_segments(segment_limit(text)); });
  command.option("--node-sid", "LABEL",
                 "The MPLS label that leads to it, not its index; 0 takes it away",
                 [&node](Text text) { node.set_node_sid(short_count(text)); });
}

struct NodeAddArguments {
  std::string node;
  v1::NodeUpdate fields;
  bool drained = false;
  EditFlags edit;
};

void run_node_add(const NodeAddArguments& arguments) {
  v1::Change change;
  v1::Node& node = *change.mutable_add_node();
  node.set_id(arguments.node);
  if (arguments.fields.has_latitude()) {
    node.set_latitude(arguments.fields.latitude());
  }
  if (arguments.fields.has_longitude()) {
    node.set_longitude(arguments.fields.longitude());
  }
  if (arguments.fields.has_router_id()) {
    node.set_router_id(arguments.fields.router_id());
  }
  if (arguments.fields.has_max_segments()) {
    node.set_max_segments(arguments.fields.max_segments());
  }
  if (arguments.fields.has_node_sid()) {
    node.set_node_sid(arguments.fields.node_sid());
  }
  node.set_drained(arguments.drained);
  apply_one(arguments.edit, std::move(change), Telling::kEdits);
}

void add_node_add(const Command& group) {
  const Command command =
      group.add("add", "Add a node", "fluxo node add OSL --latitude 59.9 --longitude 10.8");
  auto& arguments = command.runs(run_node_add);
  add_node_fields(command, arguments.fields);
  add_node_name(command, arguments.node);
  command.flag("--drained", "It starts drained, until `node undrain`", arguments.drained);
  add_edit_flags(command, arguments.edit);
}

struct NodeSetArguments {
  std::string node;
  v1::NodeUpdate fields;
  Telling telling = Telling::kEdits;
  EditFlags edit;
};

void run_node_set(const NodeSetArguments& arguments) {
  v1::Change change;
  *change.mutable_update_node() = arguments.fields;
  change.mutable_update_node()->set_id(arguments.node);
  apply_one(arguments.edit, std::move(change), arguments.telling);
}

void add_node_set(const Command& group) {
  const Command command = group.add("set", "Change a node; the other fields stay",
                                    "fluxo node set LIS --longitude -9.1");
  auto& arguments = command.runs(run_node_set);
  add_node_fields(command, arguments.fields);
  add_node_name(command, arguments.node);
  add_edit_flags(command, arguments.edit);
  require_a_field(command, arguments.fields,
                  "--latitude, --longitude, --router-id, --node-sid or --max-segments");
}

void add_node_state(const Command& group, const StateCommand& state) {
  const Command command =
      group.add(state.word, state.description, fmt::format("fluxo node {} FRA", state.word));
  auto& arguments = command.runs(run_node_set);
  state.set_in(arguments.fields);
  arguments.telling = Telling::kBrief;
  add_node_name(command, arguments.node);
  add_edit_flags(command, arguments.edit);
}

struct NodeRemoveArguments {
  std::string node;
  bool cascade = false;
  EditFlags edit;
};

// The changes that remove the demands and the arcs which end at a node.
std::vector<v1::Change> removal_of_users(const std::string& node, const v1::Network& network) {
  const auto uses = [&](const auto& one) { return one.source() == node || one.target() == node; };
  std::vector<v1::Change> changes;
  for (const v1::Demand& demand : network.demands()) {
    if (uses(demand)) {
      changes.emplace_back().set_remove_demand(demand.id());
    }
  }
  for (const v1::Arc& arc : network.arcs()) {
    if (uses(arc)) {
      changes.emplace_back().set_remove_arc(arc.id());
    }
  }
  return changes;
}

v1::Commit remove_node_alone(const NodeRemoveArguments& arguments, api::Client& daemon) {
  auto request = flagged<v1::ApplyRequest>(arguments.edit);
  request.add_changes()->set_remove_node(arguments.node);
  try {
    return daemon.apply(std::move(request));
  } catch (const InputError& error) {
    // A node that only a demand's constraints name is in use too, but --cascade would not help.
    if (error.kind() == InputError::Kind::kInUse &&
        !removal_of_users(arguments.node, daemon.network()).empty()) {
      throw InputError(std::string(error.what()) + ", or give --cascade");
    }
    throw;
  }
}

// It names the revision that it has read, lest it remove a demand that has since been given other
// ends. But reports of traffic can make revisions faster than a large network is read, and must not
// keep the removal out. So the last attempt names none.
v1::Commit remove_node_and_users(const NodeRemoveArguments& arguments, api::Client& daemon) {
  constexpr int kGuardedAttempts = 5;
  for (int attempt = 1;; ++attempt) {
    const v1::GetNetworkResponse live = daemon.network_and_revision();
    const std::vector<v1::Change> changes = removal_of_users(arguments.node, live.network());
    auto request = flagged<v1::ApplyRequest>(arguments.edit);
    request.mutable_changes()->Add(changes.begin(), changes.end());
    request.add_changes()->set_remove_node(arguments.node);
    if (attempt > kGuardedAttempts) {
      return daemon.apply(std::move(request));
    }
    request.set_expected_revision(live.revision());
    try {
      return daemon.apply(std::move(request));
    } catch (const InputError& error) {
      if (error.kind() != InputError::Kind::kConflict) {
        throw;
      }
    }
  }
}

void run_node_remove(const NodeRemoveArguments& arguments) {
  api::Client daemon(arguments.edit.server);
  report(arguments.edit,
         arguments.cascade ? remove_node_and_users(arguments, daemon)
                           : remove_node_alone(arguments, daemon),
         {Telling::kEdits});
}

void add_node_remove(const Command& group) {
  const Command command =
      group.add("remove", "Remove a node", "fluxo node remove WAW --cascade --dry-run");
  auto& arguments = command.runs(run_node_remove);
  add_node_name(command, arguments.node);
  command.flag("--cascade", "Also remove the arcs and the demands that end at it",
               arguments.cascade);
  add_edit_flags(command, arguments.edit);
}

}  // namespace

void add_node_command(const Command& fluxo) {
  const Command group = add_group(
      fluxo, "node", "Add, change or remove a node, or mark it down, up, drained or undrained",
      "fluxo node down FRA");
  add_node_add(group);
  add_node_set(group);
  add_node_remove(group);
  for (const StateCommand& state : kStateCommands) {
    add_node_state(group, state);
  }
}

}  // namespace fluxo::cli
