#pragma once

#include <string>
#include <vector>

#include "clients/cli/options.h"
#include "fluxo/v1/service.pb.h"

namespace fluxo::cli {

// Such as `changed arc A>B: capacity 10 -> 40`. It is not yet printable.
std::string edit_line(const v1::Edit& edit);

// A line for each kind of element that differs, such as `demands: 0 added, 2 changed, 130 removed`.
std::vector<std::string> count_lines(const v1::Effect& effect);

void warn_of_unknown_tag(const std::string& tag);

// How much a command says of its write. A dry run always lists the edits.
enum class Telling : std::uint8_t {
  // The command names all that it does.
  kBrief,
  kEdits,
  // Also the counts, and a warning of each element that is back in service.
  kAll
};

struct Reporting {
  Telling telling = Telling::kBrief;
  // Whether --json prints the commit with its effect. That of a dry run always has it.
  bool effect_in_json = false;
  // What warnings call the routing.
  std::string routing = "the routing, which the daemon may yet improve,";
};

// Prints the outcome of a write, and its warnings.
void report(const Options& options, v1::Commit commit, const Reporting& reporting);

}  // namespace fluxo::cli
