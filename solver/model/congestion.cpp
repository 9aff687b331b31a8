#include "solver/model/congestion.h"

namespace fluxo {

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

Curve fortz_thorup() {
  return {
      .first_slope = 1,
      .kinks = {
          {1.0 / 3, 3 - 1}, {2.0 / 3, 10 - 3}, {0.9, 70 - 10}, {1.0, 500 - 70}, {1.1, 5000 - 500}}};
}

}  // namespace fluxo
