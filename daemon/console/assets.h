#pragma once

#include <optional>
#include <string_view>

namespace fluxo {

// The file of this name in web/, which the build puts into the program.
std::optional<std::string_view> console_asset(std::string_view name);

}  // namespace fluxo
