#include "clients/cli/plots/axis.h"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/core.h>

namespace fluxo::cli {

Axis::Axis(double least, double most, int steps) {
  const double span = most - least > 1e-9 * most ? most - least : most;
  const double margin = span > 0 ? 0.03 * span : 1;
  start_ = std::max(0.0, least - margin);
  end_ = most + margin;
  const double wanted = (end_ - start_) / steps;
  const double power = std::pow(10, std::floor(std::log10(wanted)));
  constexpr std::array kRound{1.0, 2.0, 5.0, 10.0};
  step_ = power * *std::ranges::lower_bound(kRound, std::min(wanted / power, 10.0));
  for (auto steps_in = static_cast<std::int64_t>(std::ceil(start_ / step_));
       static_cast<double>(steps_in) * step_ <= end_; ++steps_in) {
    ticks_.push_back(std::max(start_, static_cast<double>(steps_in) * step_));
  }
}

std::string Axis::label(double tick) const {
  constexpr std::array kSuffixes{"", "k", "M", "G", "T"};
  const double top = ticks_.back();
  const int magnitude = static_cast<int>(std::floor(std::log10(top) + 1e-9));
  const int last_digit = static_cast<int>(std::floor(std::log10(step_) + 1e-9));
  if (top >= 1e15 || top < 1e-3) {
    return fmt::format("{:.{}e}", tick, magnitude - last_digit);
  }
  const int thousands = top < 1e4 ? 0 : magnitude / 3;
  return fmt::format("{:.{}f}{}", tick / std::pow(1000, thousands),
                     std::max(0, 3 * thousands - last_digit),
                     kSuffixes.at(static_cast<std::size_t>(thousands)));
}

}  // namespace fluxo::cli
