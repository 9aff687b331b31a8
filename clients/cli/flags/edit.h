#pragma once

#include "clients/cli/options.h"
#include "fluxo/v1/service.pb.h"

namespace fluxo::cli {

// The request, with what --dry-run and --keep-states say.
template <class Request>
Request flagged(const Options& options, Request request = {}) {
  request.set_dry_run(options.dry_run);
  request.set_keep_states(options.keep_states);
  return request;
}

}  // namespace fluxo::cli
