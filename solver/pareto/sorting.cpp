#include "solver/pareto/sorting.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

namespace fluxo {

bool dominates(const Figures& a, const Figures& b, double limit) {
  if (const int fit = compare_fit(a, b, limit); fit != 0) {
    return fit < 0;
  }
  return a.cost <= b.cost && a.congestion <= b.congestion &&
         (a.cost < b.cost || a.congestion < b.congestion);
}

Fronts sort_into_fronts(std::span<const Figures> points, double limit) {
  std::vector<std::vector<std::size_t>> dominated(points.size());
  std::vector<std::size_t> dominators(points.size());
  std::vector<std::size_t> front;
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (std::size_t j = 0; j < points.size(); ++j) {
      if (dominates(points[i], points[j], limit)) {
        dominated[i].push_back(j);
      } else if (dominates(points[j], points[i], limit)) {
        ++dominators[i];
      }
    }
    if (dominators[i] == 0) {
      front.push_back(i);
    }
  }
  Fronts fronts;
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

Fronts sort_with_penalty(std::span<const Figures> points, double penalty) {
  std::vector<Figures> plain;
  plain.reserve(points.size());
  for (const Figures& point : points) {
    plain.push_back({.cost = point.cost, .congestion = point.congestion});
  }
  std::map<double, std::vector<std::size_t>> by_rank;
  double rank = 0;
  for (const std::vector<std::size_t>& front : sort_into_fronts(plain)) {
    for (const std::size_t i : front) {
      by_rank[rank + std::ceil(penalty * points[i].overload)].push_back(i);
    }
    ++rank;
  }
  Fronts fronts;
  for (auto& [ignored, front] : by_rank) {
    fronts.push_back(std::move(front));
  }
  return fronts;
}

std::vector<std::size_t> non_dominated(std::span<const Figures> points, double limit) {
  const auto fittest = std::ranges::min_element(
      points, [&](const Figures& a, const Figures& b) { return compare_fit(a, b, limit) < 0; });
  std::vector<std::size_t> order;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (compare_fit(points[i], *fittest, limit) <= 0) {
      order.push_back(i);
    }
  }
  std::ranges::stable_sort(
      order, {}, [&](std::size_t i) { return std::pair(points[i].cost, points[i].congestion); });
  std::vector<std::size_t> front;
  for (const std::size_t i : order) {
    if (front.empty() || points[i].congestion < points[front.back()].congestion) {
      front.push_back(i);
    }
  }
  return front;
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
