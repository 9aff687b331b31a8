#pragma once

#include <string>
#include <string_view>

namespace fluxo::formats {

inline bool is_gzip(std::string_view bytes) {
  return bytes.starts_with("\x1f\x8b");
}

// Throws an InputError, before it takes any memory, if the data is damaged or unpacks to too much.
std::string gunzip(const std::string& name, std::string_view bytes);

}  // namespace fluxo::formats
