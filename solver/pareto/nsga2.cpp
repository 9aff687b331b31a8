#include "solver/pareto/nsga2.h"

#include <algorithm>
#include <cmath>

#include "solver/pareto/shape.h"
#include "solver/pareto/sorting.h"

namespace fluxo {
namespace {

// Figures that are equal but for rounding are made equal, so that they compare as they should.
void snap(double& value, double other) {
  if (std::abs(value - other) <= 1e-11 * other) {
    value = other;
  }
}

// Of the most crowded member and its nearer neighbour, the one that adds less hypervolume. Crowding
// alone would as soon drop a blend's optimum as a poor point next to it. `front` is by rising cost.
std::size_t least_missed(std::span<const Figures> points, std::span<const std::size_t> front,
                         std::span<const double> crowding) {
  const auto at = static_cast<std::size_t>(std::ranges::min_element(crowding) - crowding.begin());
  if (crowding[at] == kInfinity) {
    return at;
  }
  const auto point = [&](std::size_t i) -> const Figures& { return points[front[i]]; };
  const double odds = odds_between(point(0), point(front.size() - 1));
  const auto gap_after = [&](std::size_t i) {
    return point(i + 1).cost - point(i).cost +
           odds * (point(i).congestion - point(i + 1).congestion);
  };
  const auto area = [&](std::size_t i) {
    return (point(i + 1).cost - point(i).cost) * (point(i - 1).congestion - point(i).congestion);
  };
  const std::size_t near = gap_after(at - 1) < gap_after(at) ? at - 1 : at + 1;
  return crowding[near] < kInfinity && area(near) < area(at) ? near : at;
}

}  // namespace

std::vector<double> Nsga2::thin(std::span<const Figures> points, std::vector<std::size_t>& front,
                                std::size_t room) const {
  std::ranges::stable_sort(front, {}, [&](std::size_t i) { return points[i].cost; });
  std::vector<double> crowding = crowding_distances(points, front);
  while (front.size() > room) {
    if (settings_.thin_gradually) {
      front.erase(front.begin() +
                  static_cast<std::ptrdiff_t>(least_missed(points, front, crowding)));
      crowding = crowding_distances(points, front);
    } else {
      const auto most_crowded = std::ranges::min_element(crowding);
      front.erase(front.begin() + (most_crowded - crowding.begin()));
      crowding.erase(most_crowded);
    }
  }
  return crowding;
}

void Nsga2::admit(std::vector<Individual> newcomers) {
  std::vector<Individual> candidates;
  std::vector<Figures> points;
  points.reserve(population_.size() + newcomers.size());
  for (Ranked& member : population_) {
    points.push_back(candidates.emplace_back(std::move(member.individual)).figures);
  }
  for (Individual& newcomer : newcomers) {
    Figures& point = newcomer.figures;
    bool twin = false;
    for (const Figures& other : points) {
      snap(point.cost, other.cost);
      snap(point.congestion, other.congestion);
      twin = twin || (point.cost == other.cost && point.congestion == other.congestion &&
                      !dominates(point, other, settings_.limit));
    }
    if (!twin) {
      newcomer.serial = ++admitted_;
      points.push_back(point);
      candidates.push_back(std::move(newcomer));
    }
  }

  population_.clear();
  Fronts fronts = settings_.penalty ? sort_with_penalty(points, *settings_.penalty)
                                    : sort_into_fronts(points, settings_.limit);
  for (std::size_t rank = 0; rank < fronts.size() && population_.size() < settings_.size; ++rank) {
    std::vector<std::size_t>& front = fronts[rank];
    const std::vector<double> crowding = thin(points, front, settings_.size - population_.size());
    for (std::size_t i = 0; i < front.size(); ++i) {
      population_.push_back({std::move(candidates[front[i]]), rank, crowding[i]});
    }
  }
  std::ranges::stable_sort(population_, {},
                           [](const Ranked& member) { return member.individual.figures.cost; });

  points.clear();
  for (const Ranked& member : population_) {
    points.push_back(member.individual.figures);
  }
  front_.clear();
  for (const std::size_t i : non_dominated(points, settings_.limit)) {
    front_.push_back(population_[i].individual);
  }
}

// The better of two drawn from [first, last).
std::size_t Nsga2::tournament(std::size_t first, std::size_t last, Random& random) const {
  const std::size_t a = first + random.below(last - first);
  const std::size_t b = first + random.below(last - first);
  return population_[b].beats(population_[a]) ? b : a;
}

std::pair<std::size_t, std::size_t> Nsga2::parents(Random& random) const {
  const std::size_t size = population_.size();
  if (!settings_.neighbours) {
    return {random.below(size), random.below(size)};
  }
  const std::size_t first = tournament(0, size, random);
  const std::size_t reach = *settings_.neighbours;
  return {first,
          tournament(first - std::min(first, reach), std::min(first + reach + 1, size), random)};
}

void Nsga2::generation(const Breed& breed, Team& team, Random& random) {
  const std::uint64_t seed = random.next();
  std::vector<std::optional<Individual>> children(settings_.children);
  team.for_each(children.size(), [&](std::size_t child, std::size_t member) {
    Random own = Random(seed + child).fork();
    const auto [mother, father] = parents(own);
    children[child] =
        breed(population_[mother].individual, population_[father].individual, own, member);
  });
  std::vector<Individual> born;
  for (std::optional<Individual>& child : children) {
    if (child) {
      born.push_back(std::move(*child));
    }
  }
  admit(std::move(born));
}

}  // namespace fluxo
