#include "clients/cli/flags/values.h"

#include <limits>
#include <sstream>

#include <fmt/core.h>

#include "clients/formats/text/numbers.h"
#include "solver/model/input_error.h"
#include "solver/model/limits.h"

namespace fluxo::cli {
namespace {

constexpr std::size_t kMostThreads = 1024;

constexpr double kLeastBarePercentage = 10;

// 0.25, 25% or 1/4.
double utilization(std::string_view text) {
  const auto part = [](std::string_view digits) {
    return formats::parse_quantity("a utilisation", digits);
  };
  if (text.ends_with('%')) {
    return part(text.substr(0, text.size() - 1)) / 100;
  }
  const std::size_t slash = text.find('/');
  return slash == std::string_view::npos
             ? part(text)
             : part(text.substr(0, slash)) / part(text.substr(slash + 1));
}

}  // namespace

double ratio(const std::string& text) {
  const double value = checked_quantity("the value", utilization(text));
  if (value >= kLeastBarePercentage && !text.ends_with('%')) {
    throw InputError(fmt::format("{} would mean {}%; write 0.9 or 90%", quote(text), 100 * value));
  }
  return value;
}

double quantity(const std::string& text) {
  return formats::parse_quantity("the value", text);
}

double rate(const std::string& text) {
  return formats::parse_measure("the value", text, formats::Measure::kRate);
}

double delay(const std::string& text) {
  return formats::parse_measure("the value", text, formats::Measure::kDelay);
}

double fraction(const std::string& text) {
  return checked_between("the value", formats::parse_number("the value", text), 0, 1);
}

std::uint64_t count(const std::string& text) {
  return formats::parse_count("the value", text);
}

std::uint32_t short_count(const std::string& text) {
  return static_cast<std::uint32_t>(checked_between("the value", static_cast<double>(count(text)),
                                                    0, std::numeric_limits<std::uint32_t>::max()));
}

std::size_t thread_count(const std::string& text) {
  checked_between("the value", static_cast<double>(count(text)), 1, kMostThreads);
  return count(text);
}

std::uint32_t path_count(const std::string& text, std::uint32_t least) {
  checked_between("the value", static_cast<double>(count(text)), least, kMostPaths);
  return short_count(text);
}

std::uint32_t segment_limit(const std::string& text) {
  if (text == "none" || text == "unlimited") {
    return 0;
  }
  checked_between("the value", static_cast<double>(count(text)), 1, kMostSegments);
  return short_count(text);
}

std::string name(const std::string& text) {
  return std::string(checked_name("the name", text));
}

PolicyUpdate::Ceiling utilization_ceiling(const std::string& text) {
  if (text == "none") {
    return std::nullopt;
  }
  const double value = utilization(text);
  if (value > 1) {
    throw InputError(
        fmt::format("{} is above capacity; write a ceiling as 0.8 or 80%", quote(text)));
  }
  return checked_between("the value", value, kLowestCeiling, 1);
}

PolicyUpdate::Ceiling failure_ceiling(const std::string& text) {
  if (text == "none") {
    return std::nullopt;
  }
  return checked_between("the value", ratio(text), kLowestCeiling, kHighestFailureCeiling);
}

PolicyUpdate::Ceiling congestion_ceiling(const std::string& text) {
  return text == "none" ? std::nullopt : std::optional(quantity(text));
}

CongestionCurve congestion_curve(const std::string& text) {
  if (text == "fortz-thorup") {
    return {};
  }
  std::vector<double> breakpoints;
  std::vector<double> slopes;
  std::istringstream pairs(text);
  for (std::string pair; std::getline(pairs >> std::ws, pair, ',');) {
    const std::size_t colon = pair.find(':');
    if (colon == std::string::npos) {
      throw InputError(fmt::format(
          "{} is not UTILIZATION:SLOPE; a curve looks like 0:1,0.5:3,0.9:20", quote(pair)));
    }
    breakpoints.push_back(utilization(std::string_view(pair).substr(0, colon)));
    slopes.push_back(formats::parse_quantity("a slope", pair.substr(colon + 1)));
  }
  if (breakpoints.empty() || breakpoints.front() != 0) {
    throw InputError("a curve starts with its slope at 0, as in 0:1,0.5:3,0.9:20");
  }
  breakpoints.erase(breakpoints.begin());
  return {std::move(breakpoints), std::move(slopes)};
}

}  // namespace fluxo::cli
