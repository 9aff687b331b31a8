#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "clients/cli/flags/command.h"
#include "clients/cli/flags/method.h"
#include "clients/cli/views/progress.h"
#include "solver/analysis/solve.h"

namespace fluxo::cli {

// How much to search. All but the time limit are for files only.
struct SearchFlags {
  std::optional<double> time_limit;
  std::optional<std::uint64_t> iterations;
  std::optional<std::size_t> threads;
  std::uint64_t seed = 1;
};

// `time_help` is the help of --time-limit.
void add_search_flags(const Command& command, SearchFlags& search, const std::string& time_help);

// What a search on files needs from the command line and the terminal: its options, a progress
// line, and Ctrl-C as a way to end it early. Drop it before printing.
class FileSearch {
 public:
  explicit FileSearch(const SearchFlags& search, const MethodFlags& chosen = {});

  const SolveOptions& options() const { return options_; }

 private:
  Interrupt interrupt_;
  Progress progress_{"searching"};
  SolveOptions options_;
};

}  // namespace fluxo::cli
