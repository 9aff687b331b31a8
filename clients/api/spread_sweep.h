#pragma once

#include <functional>

#include "clients/api/peers.h"

namespace fluxo::cli {

using SweepProgress = std::function<void(std::size_t done, std::size_t total)>;

// Deals the failures to the daemons that answer, all from one version of the routing. If one of
// them fails, the leader does the whole. So it does if the request needs a search, since two
// daemons would find different routings.
v1::FailureSweep spread_sweep(Peers& peers, const v1::SweepFailuresRequest& request,
                              const SweepProgress& on_progress);

}  // namespace fluxo::cli
