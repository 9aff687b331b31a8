#pragma once

#include <cstdint>
#include <string>

#include <google/protobuf/message.h>

namespace fluxo::formats {

enum class JsonLayout : std::uint8_t { kOneLine, kElementPerLine };

// A message's JSON form, with snake_case names, zero values, and a final newline. Unlike Protobuf's
// own writer, it sorts map keys, escapes what a terminal would obey, and builds no tree.
std::string to_json(const google::protobuf::Message& message, JsonLayout layout);

}  // namespace fluxo::formats
