#include "clients/cli/flags/edit.h"

#include <algorithm>

#include <fmt/format.h>

#include "clients/cli/views/output.h"
#include "clients/cli/views/summary.h"

namespace fluxo::cli {

void report(const Options& options, v1::Commit commit, const Reporting& reporting) {
  const auto& [telling, effect_in_json, routing] = reporting;
  const v1::Effect effect = commit.effect();
  if (options.json) {
    if (!options.dry_run && !effect_in_json) {
      commit.clear_effect();
    }
    print_json(commit);
  } else if (options.dry_run) {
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

}  // namespace fluxo::cli
