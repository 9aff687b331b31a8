#include "solver/pareto/shape.h"

#include <algorithm>
#include <cmath>

#include "solver/pareto/sorting.h"

namespace fluxo {

std::size_t knee_of(std::span<const Figures> front) {
  if (front.size() < 3) {
    return 0;
  }
  const double odds = odds_between(front.front(), front.back());
  const auto value = [&](const Figures& point) { return point.cost + odds * point.congestion; };
  const auto inner = front.subspan(1, front.size() - 2);
  return 1 + static_cast<std::size_t>(std::ranges::min_element(inner, {}, value) - inner.begin());
}

double weight_between(const Figures& a, const Figures& b) {
  return 1 / (1 + 1 / odds_between(a, b));
}

std::vector<double> blend_weights(std::span<const Figures> front) {
  std::vector<std::size_t> hull;
  const auto odds = [&](std::size_t a, std::size_t b) { return odds_between(front[a], front[b]); };
  for (std::size_t i = 0; i < front.size(); ++i) {
    while (hull.size() > 1 && odds(hull[hull.size() - 2], hull.back()) >= odds(hull.back(), i)) {
      hull.pop_back();
    }
    hull.push_back(i);
  }
  std::vector<double> weights(front.size());
  for (std::size_t corner = 1; corner < hull.size(); ++corner) {
    const double left = odds(hull[corner - 1], hull[corner]);
    const double right =
        corner + 1 < hull.size() ? odds(hull[corner], hull[corner + 1]) : kInfinity;
    for (std::size_t i = hull[corner - 1] + 1; i <= hull[corner]; ++i) {
      weights[i] = 1 / (1 + 1 / (i < hull[corner] ? left : std::sqrt(left * right)));
    }
  }
  return weights;
}

double hypervolume_gain(const std::vector<Figures>& before, const std::vector<Figures>& after,
                        double limit) {
  if (compare_fit(after.front(), before.front(), limit) < 0) {
    return kInfinity;
  }
  // A tenth beyond the worst of both, so that the ends count too.
  const auto beyond = [&](double Figures::* objective) {
    const auto [least, most] = std::minmax({before.front().*objective, before.back().*objective,
                                            after.front().*objective, after.back().*objective});
    return most + 0.1 * (most - least) + 1e-6 * most + 1e-100;
  };
  const Figures corner{.cost = beyond(&Figures::cost), .congestion = beyond(&Figures::congestion)};
  return hypervolume(after, corner) / hypervolume(before, corner) - 1;
}

}  // namespace fluxo
