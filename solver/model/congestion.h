#pragma once

#include <algorithm>
#include <vector>

namespace fluxo {

// What an arc's load costs: a convex, piecewise-linear function that is zero at zero.
struct Curve {
  // From utilisation `at` on, the slope is steeper by `rise`.
  struct Kink {
    double at = 0;
    double rise = 0;

    bool operator==(const Kink&) const = default;
  };

  double first_slope = 0;
  // By rising utilisation.
  std::vector<Kink> kinks;

  double operator()(double load, double capacity) const {
    double value = first_slope * load;
    for (const Kink& kink : kinks) {
      value += kink.rise * std::max(0.0, load - kink.at * capacity);
    }
    return value;
  }

  double last_slope() const;
  Curve scaled(double factor) const;
  Curve with(Kink kink) const;

  bool operator==(const Curve&) const = default;
};

// A curve as users state it: a slope, and another from each breakpoint on.
class CongestionCurve : public Curve {
 public:
  // That of Fortz and Thorup: slopes 1, 3, 10, 70, 500 and 5000, which change at utilisation 1/3,
  // 2/3, 9/10, 1 and 11/10.
  CongestionCurve();
  // Throws an InputError unless the breakpoints rise, and the slopes, one more of them, never fall.
  CongestionCurve(std::vector<double> breakpoints, std::vector<double> slopes);

  const std::vector<double>& breakpoints() const { return breakpoints_; }
  const std::vector<double>& slopes() const { return slopes_; }

  bool operator==(const CongestionCurve&) const = default;

 private:
  std::vector<double> breakpoints_;
  std::vector<double> slopes_;
};

}  // namespace fluxo
