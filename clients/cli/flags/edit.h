#pragma once

#include <string>

#include "clients/cli/options.h"
#include "clients/cli/views/effect.h"
#include "fluxo/v1/service.pb.h"

namespace fluxo::cli {

// The request, with what --dry-run and --keep-states say.
template <class Request>
Request flagged(const Options& options, Request request = {}) {
  request.set_dry_run(options.dry_run);
  request.set_keep_states(options.keep_states);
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
void report(const Options& options, v1::Commit commit, const Reporting& reporting);

}  // namespace fluxo::cli
