#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <span>
#include <utility>

namespace fluxo {

// The wyrand generator. Unlike the standard distributions, it draws the same numbers from a seed
// with every standard library.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  std::uint64_t next() {
    state_ += 0xa0761d6478bd642fULL;
    const Wide product = Wide{state_} * (state_ ^ 0xe7037ed1a0b428dbULL);
    return static_cast<std::uint64_t>(product >> 64U) ^ static_cast<std::uint64_t>(product);
  }

  // In [0, count).
  std::size_t below(std::size_t count) {
    return static_cast<std::size_t>(Wide{next()} * count >> 64U);
  }

  // In [0, 1).
  double uniform() { return static_cast<double>(next() >> 11U) * 0x1p-53; }
  // With mean 1.
  double exponential() { return -std::log(1 - uniform()); }
  // Between value / spread and value x spread, evenly on a logarithmic scale.
  double around(double value, double spread) { return value * std::pow(spread, 2 * uniform() - 1); }
  bool chance(double probability) { return uniform() < probability; }

  template <class Range>
  const auto& pick(const Range& items) {
    return std::data(items)[below(std::size(items))];
  }

  template <class Range>
  void shuffle(Range& range) {
    const std::span items(range);
    for (std::size_t left = items.size(); left > 1; --left) {
      std::swap(items[left - 1], items[below(left)]);
    }
  }

  // A generator for another thread.
  Random fork() { return Random(next()); }

 private:
  __extension__ using Wide = unsigned __int128;
  std::uint64_t state_;
};

}  // namespace fluxo
