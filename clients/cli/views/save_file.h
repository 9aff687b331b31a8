#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace fluxo::cli {

// Replaces a file, which is then on disk whole. If it throws, a file that was there is as it was.
void save_file(const std::string& path, std::string_view text);

// Throws if it cannot be written, or is one of the inputs. That is best found out before a search,
// which may be long.
void check_writable(const std::string& path, const std::vector<std::string>& inputs);

}  // namespace fluxo::cli
