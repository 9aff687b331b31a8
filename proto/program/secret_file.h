#pragma once

#include <string>

namespace fluxo {

// Both throw an InputError, which names the file and shows none of it.

std::string read_secret_file(const std::string& path);
// The file's one line, without its end.
std::string read_secret_line(const std::string& path);

}  // namespace fluxo
