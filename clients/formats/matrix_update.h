#pragma once

#include <cstdint>

#include "fluxo/v1/change.pb.h"

namespace fluxo::formats {

// A file that is not Fluxo's own leaves alone the fields that it does not state, and has no say
// on own costs. One that is, and is merged, has.
enum class Fields : std::uint8_t { kStated, kStatedAndCosts, kAll };

// The demands of `traffic`, as a change sets them. Throws an InputError if one has no volume.
v1::DemandMatrix matrix_update(const v1::Network& traffic, Fields fields);

}  // namespace fluxo::formats
