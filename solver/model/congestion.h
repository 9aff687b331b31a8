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

// The congestion curve of Fortz and Thorup: slopes 1, 3, 10, 70, 500 and 5000, which change at
// utilisation 1/3, 2/3, 9/10, 1 and 11/10.
Curve fortz_thorup();

}  // namespace fluxo
