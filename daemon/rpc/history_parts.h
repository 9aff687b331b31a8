#pragma once

#include "daemon/store/history.h"
#include "fluxo/v1/service.pb.h"
#include "proto/wire/parts.h"

namespace fluxo {

wire::Parts<v1::GetHistoryResponse> history_parts(const History& history,
                                                  const v1::GetHistoryRequest& request);

}  // namespace fluxo
