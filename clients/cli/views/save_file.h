#pragma once

#include <string>
#include <string_view>

namespace fluxo::cli {

// Replaces a file, which is then on disk whole. If it throws, a file that was there is as it was.
void save_file(const std::string& path, std::string_view text);

}  // namespace fluxo::cli
