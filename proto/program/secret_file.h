#pragma once

#include <string>

namespace fluxo {

// Throws std::runtime_error, which names the file and shows none of it.
std::string read_secret_file(const std::string& path);

}  // namespace fluxo
