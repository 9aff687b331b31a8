#pragma once

#include "daemon/engine/write.h"
#include "fluxo/v1/service.pb.h"

namespace fluxo {

// Each turns a request into a write, or throws an InputError. Whether the write suits the state is
// checked when it applies.
Write write_of(const v1::ApplyRequest& request);
Write write_of(const v1::SetPolicyRequest& request);
Write write_of(const v1::ReplaceNetworkRequest& request);
Write write_of(const v1::RestoreBackupRequest& request);
Write write_of(const v1::UndoRequest& request);
Write write_of(const v1::SelectParetoPointRequest& request, const Feed& feed);
// This one has a commit to itself, since it is checked against the published routing.
Write write_of(const v1::AdoptRoutesRequest& request);
// This one has no content yet.
Write write_of(const v1::ReoptimizeRequest& request);

v1::Commit commit_of(const Committed& committed);

}  // namespace fluxo
