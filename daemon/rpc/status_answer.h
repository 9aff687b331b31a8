#pragma once

#include "daemon/engine/engine.h"
#include "daemon/installations/installations.h"
#include "fluxo/v1/service.pb.h"

namespace fluxo {

v1::GetStatusResponse status_answer(Engine& engine, Installations& installations,
                                    double uptime_seconds);

}  // namespace fluxo
