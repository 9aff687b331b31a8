#pragma once

#include <string>
#include <vector>

namespace fluxo::cli {

// A linear axis with ticks at round numbers.
class Axis {
 public:
  // Covers [least, most], which are not negative, in at most `steps` steps, which is 5 or more.
  Axis(double least, double most, int steps);

  // From 0 at its start to 1 at its end.
  double place(double value) const { return (value - start_) / (end_ - start_); }
  // At least two.
  const std::vector<double>& ticks() const { return ticks_; }
  // With the digits that tell it from the next, such as 12.5k.
  std::string label(double tick) const;

 private:
  double start_;
  double end_;
  double step_;
  std::vector<double> ticks_;
};

}  // namespace fluxo::cli
