#include "solver/model/limits.h"

#include <cmath>

#include <fmt/core.h>

#include "solver/model/input_error.h"

namespace fluxo {

double checked_quantity(std::string_view field, double value) {
  if (!std::isfinite(value)) {
    throw InputError(fmt::format("{} must be a finite number, not {}", field, value));
  }
  if (value < 0) {
    throw InputError(fmt::format("{} must not be negative, but is {}", field, value));
  }
  if (value != 0 && (value < kSmallestQuantity || value > kLargestQuantity)) {
    throw InputError(fmt::format("{} must be 0 or between {} and {}, but is {}", field,
                                 kSmallestQuantity, kLargestQuantity, value));
  }
  return std::abs(value);  // -0 becomes 0
}

double checked_between(std::string_view field, double value, double least, double most) {
  if (std::isnan(value) || value < least || value > most) {
    throw InputError(
        fmt::format("{} must be between {} and {}, but is {}", field, least, most, value));
  }
  return value == 0 ? 0 : value;  // -0 becomes 0
}

std::string_view checked_name(std::string_view field, std::string_view name) {
  if (name.empty()) {
    throw InputError(fmt::format("{} is missing or empty", field));
  }
  if (name.size() > kLongestName) {
    throw InputError(fmt::format("{} is longer than {} bytes", field, kLongestName));
  }
  if (!is_utf8(name)) {
    throw InputError(fmt::format("{} is not valid UTF-8", field));
  }
  return name;
}

std::vector<std::string> checked_names(const std::vector<std::string>& names) {
  for (const std::string& name : names) {
    checked_name("a name", name);
  }
  return names;
}

}  // namespace fluxo
