#include "solver/pareto/sorting.h"

#include <algorithm>
#include <numeric>

namespace fluxo {
namespace {

// Equal overloads can differ by this much, relatively, when their loads are summed in another
// order.
constexpr double kSameOverload = 1e-11;

}  // namespace

bool dominates(const Figures& a, const Figures& b) {
  if (std::abs(a.overload - b.overload) > kSameOverload * std::max(a.overload, b.overload)) {
    return a.overload < b.overload;
  }
  return a.cost <= b.cost && a.congestion <= b.congestion &&
         (a.cost < b.cost || a.congestion < b.congestion);
}

std::vector<std::vector<std::size_t>> sort_into_fronts(std::span<const Figures> points) {
  std::vector<std::vector<std::size_t>> dominated(points.size());
  std::vector<std::size_t> dominators(points.size());
  std::vector<std::size_t> front;
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (std::size_t j = 0; j < points.size(); ++j) {
      if (dominates(points[i], points[j])) {
        dominated[i].push_back(j);
      } else if (dominates(points[j], points[i])) {
        ++dominators[i];
      }
    }
    if (dominators[i] == 0) {
      front.push_back(i);
    }
  }
  std::vector<std::vector<std::size_t>> fronts;
  while (!front.empty()) {
    std::vector<std::size_t> next;
    for (const std::size_t i : front) {
      for (const std::size_t j : dominated[i]) {
        if (--dominators[j] == 0) {
          next.push_back(j);
        }
      }
    }
    fronts.push_back(std::move(front));
    front = std::move(next);
  }
  return fronts;
}

std::vector<double> crowding_distances(std::span<const Figures> points,
                                       std::span<const std::size_t> front) {
  std::vector<double> distances(front.size());
  if (front.empty()) {
    return distances;
  }
  for (const double Figures::* objective : {&Figures::cost, &Figures::congestion}) {
    const auto value = [&](std::size_t member) { return points[front[member]].*objective; };
    std::vector<std::size_t> order(front.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, value);
    const double range = value(order.back()) - value(order.front());
    for (std::size_t i = 1; i + 1 < order.size() && range > 0; ++i) {
      distances[order[i]] += (value(order[i + 1]) - value(order[i - 1])) / range;
    }
    distances[order.front()] = kInfinity;
    distances[order.back()] = kInfinity;
  }
  return distances;
}

double hypervolume(std::vector<Figures> points, const Figures& corner) {
  std::ranges::sort(points, {}, &Figures::cost);
  double area = 0;
  double ceiling = corner.congestion;
  for (const Figures& point : points) {
    if (point.cost < corner.cost && point.congestion < ceiling) {
      area += (corner.cost - point.cost) * (ceiling - point.congestion);
      ceiling = point.congestion;
    }
  }
  return area;
}

}  // namespace fluxo
