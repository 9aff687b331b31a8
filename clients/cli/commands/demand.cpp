#include "clients/cli/flags/demand.h"

#include <utility>

#include "clients/api/client.h"
#include "clients/api/requests.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/command.h"
#include "clients/cli/flags/edit.h"
#include "clients/cli/flags/files.h"
#include "clients/cli/flags/group.h"
#include "clients/cli/flags/values.h"
#include "clients/cli/views/effect.h"
#include "clients/cli/views/progress.h"
#include "clients/formats/network_files.h"
#include "clients/formats/sense.h"
#include "solver/model/input_error.h"

namespace fluxo::cli {
namespace {

struct DemandSetArguments {
  std::string id;
  v1::DemandUpdate demand;
  EditFlags edit;
};

void run_demand_set(const DemandSetArguments& arguments) {
  auto request = flagged<v1::ApplyRequest>(arguments.edit);
  v1::DemandUpdate& demand = *request.add_changes()->mutable_set_demand() = arguments.demand;
  demand.set_id(arguments.id);
  // Even a volume alone is a change when it is typed, so that `undo` takes back nothing else.
  api::mark_as_change(request);
  report(arguments.edit, api::Client(arguments.edit.server).apply(std::move(request)),
         {Telling::kBrief});
}

void add_demand_set(const Command& group) {
  const Command command =
      group.add("set", "Change a demand, or add one with --source, --target and --volume",
                "fluxo demand set voice --source LIS --target WAW --volume 2500 --protection link");
  auto& arguments = command.runs(run_demand_set);
  command.option("ID", "", "The demand's id", arguments.id, name).required();
  command.option("--source", "NODE", "Where it starts", [&arguments](const std::string& text) {
    arguments.demand.set_source(name(text));
  });
  command.option("--target", "NODE", "Where it ends", [&arguments](const std::string& text) {
    arguments.demand.set_target(name(text));
  });
  add_demand_flags(command, arguments.demand);
  command.option(
      "--color", "N", "The colour of its policy in the router; 0 takes it away",
      [&arguments](const std::string& text) { arguments.demand.set_color(short_count(text)); });
  add_clear_flag(command, arguments.demand);
  add_edit_flags(command, arguments.edit);
  require_a_field(command, arguments.demand, "--volume or --max-delay-ms");
}

struct DemandRemoveArguments {
  std::string id;
  EditFlags edit;
};

void run_demand_remove(const DemandRemoveArguments& arguments) {
  v1::Change change;
  change.set_remove_demand(arguments.id);
  apply_one(arguments.edit, std::move(change), Telling::kBrief);
}

void add_demand_remove(const Command& group) {
  const Command command = group.add("remove", "Remove a demand", "fluxo demand remove voice");
  auto& arguments = command.runs(run_demand_remove);
  command.option("ID", "", "The demand's id", arguments.id, name).required();
  add_edit_flags(command, arguments.edit);
}

struct DemandLoadArguments {
  FileFlags files;
  bool merge = false;
  EditFlags edit;
};

void run_demand_load(const DemandLoadArguments& arguments) {
  std::optional<Progress> progress("loading");
  const formats::Document document = formats::read_document(arguments.files.paths.front());
  api::Client daemon(arguments.edit.server);
  const v1::Network topology = daemon.topology();
  auto [traffic, native, dump] =
      formats::read_network({&document, 1}, arguments.files.reading, tell, topology.nodes());
  if (traffic.demands().empty()) {
    throw InputError(document.name + ": the file has no demands");
  }
  formats::scale_volumes(traffic, arguments.files.scale);
  formats::check_traffic(topology, traffic, tell_of(document.name));
  const api::Fields own = arguments.merge ? api::Fields::kStatedAndCosts : api::Fields::kAll;
  const api::Fields fields = native ? own : api::Fields::kStated;
  v1::Commit commit;
  try {
    commit =
        daemon.apply(flagged(arguments.edit, arguments.merge ? api::merger(traffic, fields)
                                                             : api::replacement(traffic, fields)));
  } catch (const InputError& error) {
    throw error.at(document.name);
  }
  progress.reset();
  report(arguments.edit, commit, {Telling::kAll});
}

void add_demand_load(const Command& group) {
  const Command command = group.add("load", "Replace all demands with those of a file",
                                    "fluxo demand load evening.csv");
  auto& arguments = command.runs(run_demand_load);
  add_file_flags(command, arguments.files, kNetworkFiles, FileCount::kOne);
  add_scale_flag(command, arguments.files);
  command.flag("--merge", "Only add and change; remove no demand and no constraint",
               arguments.merge);
  add_bulk_edit_flags(command, arguments.edit);
}

}  // namespace

void add_demand_command(const Command& fluxo) {
  const Command group = add_group(fluxo, "demand", "Add, change or remove demands",
                                  "fluxo demand set 'LIS>BER' --volume 900");
  add_demand_set(group);
  add_demand_remove(group);
  add_demand_load(group);
}

}  // namespace fluxo::cli
