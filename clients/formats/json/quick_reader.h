#pragma once

#include <optional>
#include <set>
#include <string_view>

#include <google/protobuf/message.h>

#include "clients/formats/text/numbers.h"

namespace fluxo::formats {

// As read_json(), with simdjson, and for a long list of demands on all processors. That parser says
// little of a fault's cause, so at any fault this returns nothing, and leaves the message half
// filled.
std::optional<std::set<Measure>> read_quickly(std::string_view text,
                                              google::protobuf::Message& message);

}  // namespace fluxo::formats
