#pragma once

#include <string>

#include "clients/api/settings.h"
#include "clients/cli/flags/command.h"
#include "clients/cli/flags/output.h"
#include "clients/cli/views/effect.h"
#include "fluxo/v1/service.pb.h"

namespace fluxo::cli {

// What every command that edits the daemon has.
struct EditFlags {
  bool dry_run = false;
  bool keep_states = false;
  api::Settings server;
  OutputFlags output;
};

void add_edit_flags(const Command& command, EditFlags& edit);
// The same and --keep-states, for one that may put elements back in service without naming them.
void add_bulk_edit_flags(const Command& command, EditFlags& edit);

// Adds a check that flags have set a field of `update`. `such` names some of them.
void require_a_field(const Command& command, const google::protobuf::Message& update,
                     const std::string& such);

// The request, with what --dry-run and --keep-states say.
template <class Request>
Request flagged(const EditFlags& edit, Request request = {}) {
  request.set_dry_run(edit.dry_run);
  request.set_keep_states(edit.keep_states);
  return request;
}

struct Reporting {
  Telling telling = Telling::kBrief;
  // Whether --json prints the commit with its effect. That of a dry run always has it.
  bool effect_in_json = false;
  // What warnings call the routing.
  std::string routing = "the routing, which the daemon may yet improve,";
};

// Prints the outcome of a write, and its warnings.
void report(const EditFlags& edit, v1::Commit commit, const Reporting& reporting);

// Makes one change on the daemon, and reports it.
void apply_one(const EditFlags& edit, v1::Change change, Telling telling);

}  // namespace fluxo::cli
