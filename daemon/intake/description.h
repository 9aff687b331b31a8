#pragma once

#include "daemon/store/history.h"
#include "fluxo/v1/service.pb.h"

namespace fluxo {

// What a request asks for, as the history keeps it. Its size is bounded, whatever the request's.
HistoryEntry describe(const v1::ApplyRequest& request);
HistoryEntry describe(const v1::SetPolicyRequest& request);
HistoryEntry describe(const v1::SelectParetoPointRequest& request);
HistoryEntry describe(const v1::ReplaceNetworkRequest& request);
HistoryEntry describe(const v1::RestoreBackupRequest& request);
HistoryEntry describe(const v1::ReoptimizeRequest& request);
HistoryEntry describe(const v1::AdoptRoutesRequest& request);
HistoryEntry describe(const v1::UndoRequest& request);

}  // namespace fluxo
