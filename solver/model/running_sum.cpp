#include "solver/model/running_sum.h"

#include <tuple>
#include <utility>

namespace fluxo {

void RunningSum::add(double term) {
  if (term != 0) {
    ++terms_;
    accumulate(term);
  }
}

void RunningSum::remove(double term) {
  if (term != 0) {
    accumulate(-term);
    if (--terms_ == 0) {
      *this = {};
    }
  }
}

void RunningSum::accumulate(double term) {
  // Knuth's two-sum: the rounded sum, and exactly what the rounding lost.
  const auto two_sum = [](double a, double b) {
    const double sum = a + b;
    const double b_part = sum - a;
    return std::pair(sum, (a - (sum - b_part)) + (b - b_part));
  };
  const auto [sum, lost] = two_sum(high_, term);
  std::tie(high_, low_) = two_sum(sum, low_ + lost);
}

}  // namespace fluxo
