#pragma once

#include "clients/cli/options.h"
#include "clients/cli/views/progress.h"
#include "clients/formats/routers/frr.h"
#include "fluxo/v1/network.pb.h"
#include "solver/analysis/situation.h"
#include "solver/analysis/solve.h"

namespace fluxo::cli {

// Passes on what a reader has to say.
void tell(formats::Severity severity, std::string_view message);
// The same, with the files' names in front.
formats::Tell tell_of(const std::string& files);

struct CheckedFiles {
  Network network;
  // Whether it is routers' dumps, with whatever came beside them.
  bool dump = false;
};

// The network in options.files, with its volumes multiplied by `scale`. An error names the files.
CheckedFiles read_and_check(const Options& options, double scale,
                            formats::DumpTarget* dump_target = nullptr);

// The same, with a warning of each tag that the demands or the flags name, and no arc has.
Network read_files(const Options& options, double scale);

// What a search on files needs from the command line and the terminal: its options, a progress
// line, and Ctrl-C as a way to end it early. Drop it before printing.
class FileSearch {
 public:
  explicit FileSearch(const Options& options);

  const SolveOptions& options() const { return options_; }

 private:
  Interrupt interrupt_;
  Progress progress_{"searching"};
  SolveOptions options_;
};

// Routes a network from files as the options say.
Situation solve_files(const Options& options, const Network& network);

}  // namespace fluxo::cli
