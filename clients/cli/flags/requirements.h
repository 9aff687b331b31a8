#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>

#include "clients/cli/flags/command.h"
#include "fluxo/v1/routing.pb.h"

namespace fluxo::cli {

// The stages of a what-if that the requirements apply to.
enum class Stages : std::uint8_t { kAfter, kImmediate, kBoth };

// What the --require-... flags ask of an answer.
struct Requirements {
  std::optional<double> max_utilization;
  std::optional<double> worst_utilization;
  bool all_routed = false;
  bool empty_drains = false;
  Stages stages = Stages::kAfter;
};

// Declares those that apply to any routing: --require-max-utilization and --require-all-routed.
void add_requirement_flags(const Command& command, Requirements& requirements);

// It ends the program with a status of its own.
class UnmetRequirement : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Throws an UnmetRequirement, in which `subject` names the routing. So many of its unrouted demands
// are `excused`.
void require(const Requirements& requirements, const v1::Summary& summary,
             const std::string& subject, std::uint32_t excused = 0);

// For an answer that has met the requirements, and sheds traffic. Shedding keeps every arc within
// capacity, so a limit on the peak then says less than it seems to.
void warn_of_passing_by_shedding(const Requirements& requirements);

}  // namespace fluxo::cli
