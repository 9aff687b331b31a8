#pragma once

#include <string>

namespace fluxo::cli {

// At least six significant digits, with thousands separated: 1,234,568 and 12.3457.
std::string number(double value);
// A ratio as a percentage: 87.5%. It never rounds to 100% what is above that.
std::string percent(double ratio);
// With as many digits as a small ratio needs: 0.0031%.
std::string fine_percent(double ratio);
// "1 arc", "1,200 arcs".
std::string counted(std::size_t count, const std::string& noun);

}  // namespace fluxo::cli
