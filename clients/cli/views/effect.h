#pragma once

#include <cstdint>
#include <string>
#include <vector>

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

std::string effect_text(const v1::Effect& effect, Telling telling);

// Warns of the elements that are back in service, and notes those that stay out.
void tell_outages(const v1::Effect& effect);

}  // namespace fluxo::cli
