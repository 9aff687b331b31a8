#include "solver/model/congestion.h"

#include <algorithm>

#include <fmt/core.h>

#include "solver/model/input_error.h"
#include "solver/model/limits.h"

namespace fluxo {
namespace {

// Every price that a search works out visits every kink.
constexpr std::size_t kMostSlopes = 32;
// Keeps slopes within the single precision in which the search ranks paths.
constexpr double kCurveRange = 1e9;

}  // namespace

double Curve::last_slope() const {
  double slope = first_slope;
  for (const Kink& kink : kinks) {
    slope += kink.rise;
  }
  return slope;
}

Curve Curve::scaled(double factor) const {
  if (factor == 0) {
    return {};
  }
  Curve result = *this;
  result.first_slope *= factor;
  for (Kink& kink : result.kinks) {
    kink.rise *= factor;
  }
  return result;
}

Curve Curve::with(Kink kink) const {
  Curve result = *this;
  result.kinks.insert(std::ranges::upper_bound(result.kinks, kink.at, {}, &Kink::at), kink);
  return result;
}

CongestionCurve::CongestionCurve()
    : CongestionCurve({1.0 / 3, 2.0 / 3, 0.9, 1.0, 1.1}, {1, 3, 10, 70, 500, 5000}) {}

CongestionCurve::CongestionCurve(std::vector<double> breakpoints, std::vector<double> slopes)
    : breakpoints_(std::move(breakpoints)), slopes_(std::move(slopes)) {
  if (slopes_.size() != breakpoints_.size() + 1 || slopes_.size() > kMostSlopes) {
    throw InputError(fmt::format(
        "a curve has one slope more than breakpoints, and at most {}, but this has {} and {}",
        kMostSlopes, slopes_.size(), breakpoints_.size()));
  }
  for (const double slope : slopes_) {
    checked_between("a slope", slope, slope == 0 ? 0 : 1 / kCurveRange, kCurveRange);
  }
  if (std::ranges::max(slopes_) == 0) {
    throw InputError("every slope is 0");
  }
  first_slope = slopes_.front();
  for (std::size_t i = 0; i < breakpoints_.size(); ++i) {
    const double at =
        checked_between("a breakpoint", breakpoints_[i], 1 / kCurveRange, kCurveRange);
    if (i > 0 && at <= breakpoints_[i - 1]) {
      throw InputError(
          fmt::format("breakpoints must rise, but {} follows {}", at, breakpoints_[i - 1]));
    }
    if (slopes_[i + 1] < slopes_[i]) {
      throw InputError(fmt::format("the curve is not convex: at {} its slope falls from {} to {}",
                                   at, slopes_[i], slopes_[i + 1]));
    }
    if (slopes_[i + 1] > slopes_[i]) {
      kinks.push_back({at, slopes_[i + 1] - slopes_[i]});
    }
  }
}

}  // namespace fluxo
