#pragma once

#include "clients/api/client.h"
#include "clients/api/peers.h"

namespace fluxo::api {

// What Client::sweep_failures() does, once its request is prepared.
v1::FailureSweep spread_sweep(Peers& peers, const v1::SweepFailuresRequest& request,
                              const SweepListener& listener);

}  // namespace fluxo::api
