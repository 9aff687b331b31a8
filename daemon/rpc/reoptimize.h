#pragma once

#include "daemon/engine/engine.h"
#include "daemon/store/history.h"
#include "fluxo/v1/service.pb.h"
#include "proto/wire/parts.h"
#include "solver/analysis/solve.h"

namespace fluxo {

// Searches from the published routing and, unless it is a dry run, writes the result and waits for
// that. Throws what the write would reply with. A search that is stopped writes nothing.
wire::Parts<v1::ReoptimizeResponse> run_reoptimization(Engine& engine,
                                                       const v1::ReoptimizeRequest& request,
                                                       const Author& author,
                                                       const SolveOptions& options);

}  // namespace fluxo
