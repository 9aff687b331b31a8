#include "solver/segments/min_plus.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <cstring>

#include "solver/model/ids.h"

namespace fluxo {
namespace {

// Inlined, so that it is compiled for its caller's instructions. Several minima run side by side,
// since each must wait for its last step.
template <class Vector>
[[gnu::always_inline]] inline double least_sum_by(std::span<const double> a,
                                                  std::span<const double> b) {
  constexpr std::size_t kWidth = sizeof(Vector) / sizeof(double);
  constexpr std::size_t kMinima = 4;
  assert(a.size() == b.size() && a.size() % kMinPlusBlock == 0);
  std::array<Vector, kMinima> minima{};
  minima.fill(Vector{} + kInfinity);
  for (std::size_t at = 0; at < a.size();) {
    for (Vector& least : minima) {
      Vector x;
      Vector y;
      std::memcpy(&x, &a[at], sizeof x);
      std::memcpy(&y, &b[at], sizeof y);
      x += y;
      least = least < x ? least : x;
      at += kWidth;
    }
  }
  Vector& least = minima.front();
  for (const Vector& other : minima) {
    least = least < other ? least : other;
  }
  double result = kInfinity;
  for (std::size_t lane = 0; lane < kWidth; ++lane) {
    result = std::min(result, static_cast<double>(least[lane]));
  }
  return result;
}

using TwoDoubles = double __attribute__((vector_size(16)));

#ifdef __x86_64__
using FourDoubles = double __attribute__((vector_size(32)));

[[gnu::target("avx")]] double least_sum_wide(std::span<const double> a, std::span<const double> b) {
  return least_sum_by<FourDoubles>(a, b);
}
#endif

}  // namespace

double least_sum_narrow(std::span<const double> a, std::span<const double> b) {
  return least_sum_by<TwoDoubles>(a, b);
}

double least_sum(std::span<const double> a, std::span<const double> b) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx")) {
    return least_sum_wide(a, b);
  }
#endif
  return least_sum_narrow(a, b);
}

}  // namespace fluxo
