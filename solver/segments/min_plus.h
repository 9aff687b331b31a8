#pragma once

#include <cstddef>
#include <span>

namespace fluxo {

// The arrays of least_sum() are padded to a multiple of this.
inline constexpr std::size_t kMinPlusBlock = 16;

// The least a[i] + b[i]. It uses the widest vectors that pay on this processor, and its result does
// not depend on which.
double least_sum(std::span<const double> a, std::span<const double> b);
// The same with the vectors that every processor has.
double least_sum_narrow(std::span<const double> a, std::span<const double> b);

}  // namespace fluxo
