#pragma once

#include "clients/formats/matrix_update.h"
#include "fluxo/v1/service.pb.h"

namespace fluxo::api {

using formats::Fields;

// Sets the demands of `traffic`, and removes all others.
v1::ApplyRequest replacement(const v1::Network& traffic, Fields fields);
// Sets them, and leaves the others.
v1::ApplyRequest merger(const v1::Network& traffic, Fields fields);

// The daemon takes a batch of only volumes, failures and recoveries for a report of what happened,
// which an undo passes over. This marks a batch as somebody's decision, which an undo takes back.
void mark_as_change(v1::ApplyRequest& request);

}  // namespace fluxo::api
