#pragma once

#include <cstdint>

#include "clients/cli/flags/command.h"

namespace fluxo::cli {

struct OutputFlags {
  bool json = false;
  bool csv = false;
};

// What a command can print, besides text for people.
enum class Prints : std::uint8_t { kJson, kJsonOrCsv };

void add_output_flags(const Command& command, OutputFlags& output, Prints prints = Prints::kJson);

}  // namespace fluxo::cli
