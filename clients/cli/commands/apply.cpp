#include <utility>

#include "clients/api/client.h"
#include "clients/api/requests.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/command.h"
#include "clients/cli/flags/edit.h"
#include "clients/cli/flags/values.h"
#include "clients/cli/views/effect.h"
#include "clients/formats/json/json_reader.h"
#include "solver/model/input_error.h"

namespace fluxo::cli {
namespace {

struct ApplyArguments {
  std::string file;
  EditFlags edit;
};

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
  v1::Commit commit;
  try {
    commit = api::Client(arguments.edit.server).apply(std::move(request));
  } catch (const InputError& error) {
    throw error.at(document.name);
  }
  report(arguments.edit, commit, {.telling = Telling::kAll, .effect_in_json = true});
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
