#include "clients/cli/flags/edit.h"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "clients/api/client.h"
#include "clients/cli/flags/connection.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/summary.h"

namespace fluxo::cli {

void add_edit_flags(const Command& command, EditFlags& edit) {
  command.flag("--dry-run", "Only show what it would do", edit.dry_run);
  add_connection_flags(command, edit.server);
  add_output_flags(command, edit.output);
}

void add_bulk_edit_flags(const Command& command, EditFlags& edit) {
  command.flag("--keep-states", "What is down or drained now stays so", edit.keep_states);
  add_edit_flags(command, edit);
}

void require_a_field(const Command& command, const google::protobuf::Message& update,
                     const std::string& such) {
  command.check([&update, such] {
    if (update.ByteSizeLong() == 0) {
      throw missing(fmt::format("A field, such as {},", such));
    }
  });
}

void report(const EditFlags& edit, v1::Commit commit, const Reporting& reporting) {
  const auto& [telling, effect_in_json, routing] = reporting;
  const v1::Effect effect = commit.effect();
  if (edit.output.json) {
    if (!edit.dry_run && !effect_in_json) {
      commit.clear_effect();
    }
    print_json(commit);
  } else if (edit.dry_run) {
    print(fmt::format("{}This was a dry run on revision {}. Right after it: {}\n",
                      effect_text(effect, telling), commit.revision(),
                      summary_line(commit.summary())));
  } else {
    const bool listed = commit.has_effect() && telling != Telling::kBrief;
    print((listed ? effect_text(effect, telling) : "") + commit_line(commit));
  }
  if (telling == Telling::kAll) {
    tell_outages(effect);
  }
  std::ranges::for_each(effect.unknown_tags(), warn_of_unknown_tag);
  if (effect.too_large_to_undo()) {
    warn("this change is too large for `fluxo undo`; only a backup can take it back");
  }
  warn_of_trouble(commit.summary(), routing);
}

void apply_one(const EditFlags& edit, v1::Change change, Telling telling) {
  auto request = flagged<v1::ApplyRequest>(edit);
  *request.add_changes() = std::move(change);
  report(edit, api::Client(edit.server).apply(std::move(request)), {telling});
}

}  // namespace fluxo::cli
