#include "clients/cli/views/wording.h"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "solver/model/figures.h"

namespace fluxo::cli {

std::string number(double value) {
  const bool whole = value >= 1e5 && value < 1e18;
  std::string text = whole ? fmt::format("{:.0f}", value) : fmt::format("{:.6g}", value);
  if (text.find('e') == std::string::npos) {
    for (std::size_t end = std::min(text.find('.'), text.size()); end > 3; end -= 3) {
      text.insert(end - 3, ",");
    }
  }
  return text;
}

std::string percent(double ratio) {
  return fmt::format("{:.1f}%", 100 * (ratio > kFitRatio ? std::max(ratio, 1.001) : ratio));
}

std::string fine_percent(double ratio) {
  if (ratio > 0 && ratio < 1e-6) {
    return "<0.0001%";
  }
  return ratio >= 0.1 ? percent(ratio) : fmt::format("{:.2g}%", 100 * ratio);
}

std::string counted(std::size_t count, const std::string& noun) {
  return fmt::format("{} {}{}", number(static_cast<double>(count)), noun, count == 1 ? "" : "s");
}

}  // namespace fluxo::cli
