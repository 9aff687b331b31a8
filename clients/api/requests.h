#pragma once

#include <cstdint>

#include "fluxo/v1/service.pb.h"

namespace fluxo::api {

// A file that is not Fluxo's own leaves alone the fields that it does not state, and has no say
// on own costs. One that is, and is merged, has.
enum class Fields : std::uint8_t { kStated, kStatedAndCosts, kAll };

// Sets the demands of `traffic`, and removes all others.
v1::ApplyRequest replacement(const v1::Network& traffic, Fields fields);
// Sets them, and leaves the others.
v1::ApplyRequest merger(const v1::Network& traffic, Fields fields);

// The daemon takes a batch of only volumes, failures and recoveries for a report of what happened,
// which an undo passes over. This marks a batch as somebody's decision, which an undo takes back.
void mark_as_change(v1::ApplyRequest& request);

}  // namespace fluxo::api
