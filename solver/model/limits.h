#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace fluxo {

// Within this range no sum, product or ratio that the solver forms can overflow.
inline constexpr double kLargestQuantity = 1e30;
inline constexpr double kSmallestQuantity = 1e-30;
inline constexpr std::size_t kLongestName = 1024;
// An MPLS label has 20 bits, and the first 16 values are reserved.
inline constexpr std::uint32_t kLeastLabel = 16;
inline constexpr std::uint32_t kGreatestLabel = 1'048'575;

// Each returns its value, or throws an InputError that names `field`.

// 0, or within the range above.
double checked_quantity(std::string_view field, double value);
double checked_between(std::string_view field, double value, double least, double most);
// UTF-8, not empty and not too long.
std::string_view checked_name(std::string_view field, std::string_view name);

std::vector<std::string> checked_names(const std::vector<std::string>& names);

}  // namespace fluxo
