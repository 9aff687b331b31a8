#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "clients/cli/flags/command.h"
#include "solver/analysis/solve.h"

namespace fluxo::cli {

// How a search on files works.
struct MethodFlags {
  Method method = Method::kIls;
  Preset preset = Preset::kDefault;
  // Edits to the method's parameters.
  std::vector<std::function<void(Parameters&)>> tuning;
};

void add_preset_flag(const Command& command, MethodFlags& chosen);

enum class Searching : std::uint8_t { kRouting, kFront };

// Also adds a check that refuses a parameter which the chosen method and preset have no use for.
void add_parameter_flags(const Command& command, MethodFlags& chosen, Searching searching);

}  // namespace fluxo::cli
