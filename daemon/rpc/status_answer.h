#pragma once

#include "daemon/engine/engine.h"
#include "fluxo/v1/service.pb.h"

namespace fluxo {

v1::GetStatusResponse status_answer(Engine& engine, double uptime_seconds);

}  // namespace fluxo
