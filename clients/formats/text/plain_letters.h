#pragma once

#include <string>
#include <string_view>

namespace fluxo::formats {

// Text as it would be typed in ASCII: Latin letters are bare of accents, East Asian wide forms are
// narrow, and one sign stands for all currencies. Other scripts stay as they are.
std::string plain_letters(std::string_view text);

}  // namespace fluxo::formats
