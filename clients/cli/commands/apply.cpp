#include <set>
#include <utility>

#include <fmt/core.h>

#include "clients/api/client.h"
#include "clients/api/requests.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/command.h"
#include "clients/cli/flags/edit.h"
#include "clients/cli/flags/values.h"
#include "clients/cli/views/effect.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/wording.h"
#include "clients/formats/json/json_reader.h"
#include "solver/model/input_error.h"

namespace fluxo::cli {
namespace {

struct ApplyArguments {
  std::string file;
  EditFlags edit;
};

// A scenario states capacities, not additions. So a plan that has waited for months would take back
// any upgrade that was made since.
std::vector<std::string> cuts_in_capacity(const v1::ApplyRequest& request, api::Client& daemon) {
  std::optional<v1::Network> today;
  std::set<std::string> links;
  std::vector<std::string> cuts;
  const auto check = [&](const auto& update, const auto& concerns) {
    if (!update.has_capacity()) {
      return;
    }
    for (const v1::Arc& arc : (today ? *today : today.emplace(daemon.topology())).arcs()) {
      if (concerns(arc) && update.capacity() < arc.capacity() && links.insert(arc.link()).second) {
        cuts.push_back(fmt::format("this lowers the capacity of link {} from {} to {}",
                                   quote(arc.link()), number(arc.capacity()),
                                   number(update.capacity())));
      }
    }
  };
  for (const v1::Change& change : request.changes()) {
    check(change.update_link(),
          [&](const v1::Arc& arc) { return arc.link() == change.update_link().name(); });
    check(change.update_arc(),
          [&](const v1::Arc& arc) { return arc.id() == change.update_arc().id(); });
  }
  return cuts;
}

void run_apply(const ApplyArguments& arguments) {
  const formats::Document document = formats::read_document(arguments.file);
  v1::WhatIfRequest scenario;
  formats::read_json(document, scenario);
  auto request = flagged<v1::ApplyRequest>(arguments.edit);
  request.mutable_changes()->Swap(scenario.mutable_changes());
  if (scenario.has_policy()) {
    *request.mutable_policy() = scenario.policy();
  }
  api::mark_as_change(request);
  api::Client daemon(arguments.edit.server);
  const std::vector<std::string> cuts = cuts_in_capacity(request, daemon);
  v1::Commit commit;
  try {
    commit = daemon.apply(std::move(request));
  } catch (const InputError& error) {
    throw error.at(document.name);
  }
  report(arguments.edit, commit, {.telling = Telling::kAll, .effect_in_json = true});
  std::ranges::for_each(cuts, warn);
}

}  // namespace

void add_apply_command(const Command& fluxo) {
  const Command command = fluxo.add("apply", "Make the changes of a scenario file, all or none",
                                    "fluxo apply upgrade.json --dry-run");
  auto& arguments = command.runs(run_apply);
  command
      .option("FILE", "", "What `whatif --scenario` reads; - is standard input", arguments.file,
              name)
      .required();
  add_bulk_edit_flags(command, arguments.edit);
}

}  // namespace fluxo::cli
