#include "solver/pareto/nsga2.h"

#include <algorithm>
#include <cmath>

#include "solver/pareto/sorting.h"

namespace fluxo {
namespace {

// Figures that are equal but for rounding are made equal, so that they compare as they should.
void snap(double& value, double other) {
  if (std::abs(value - other) <= 1e-11 * other) {
    value = other;
  }
}

}  // namespace

void Nsga2::admit(std::vector<Individual> newcomers) {
  std::vector<Individual> candidates;
  std::vector<Figures> points;
  points.reserve(population_.size() + newcomers.size());
  for (Ranked& member : population_) {
    points.push_back(candidates.emplace_back(std::move(member.individual)).figures);
  }
  for (Individual& newcomer : newcomers) {
    Figures point = newcomer.figures;
    bool twin = false;
    for (const Figures& other : points) {
      snap(point.cost, other.cost);
      snap(point.congestion, other.congestion);
      twin = twin || (point.cost == other.cost && point.congestion == other.congestion &&
                      !dominates(point, other));
    }
    if (!twin) {
      points.push_back(point);
      candidates.push_back(std::move(newcomer));
    }
  }

  population_.clear();
  std::vector<std::vector<std::size_t>> fronts = sort_into_fronts(points);
  for (std::size_t rank = 0; rank < fronts.size() && population_.size() < size_; ++rank) {
    std::vector<std::size_t>& front = fronts[rank];
    std::vector<double> crowding = crowding_distances(points, front);
    // Dropping one at a time spreads the rest more evenly than dropping all at once.
    while (population_.size() + front.size() > size_) {
      front.erase(front.begin() + (std::ranges::min_element(crowding) - crowding.begin()));
      crowding = crowding_distances(points, front);
    }
    for (std::size_t i = 0; i < front.size(); ++i) {
      population_.push_back({std::move(candidates[front[i]]), rank, crowding[i]});
    }
  }
  std::ranges::stable_sort(population_, {},
                           [](const Ranked& member) { return member.individual.figures.cost; });
}

// The better of two drawn from [first, last).
std::size_t Nsga2::tournament(std::size_t first, std::size_t last, Random& random) const {
  const std::size_t a = first + random.below(last - first);
  const std::size_t b = first + random.below(last - first);
  return population_[b].beats(population_[a]) ? b : a;
}

void Nsga2::generation(const Breed& breed, std::size_t neighbours, Team& team, Random& random) {
  const std::uint64_t seed = random.next();
  std::vector<std::optional<Individual>> children(size_);
  team.for_each(children.size(), [&](std::size_t child, std::size_t member) {
    Random own = Random(seed + child).fork();
    const std::size_t first = tournament(0, population_.size(), own);
    const std::size_t second =
        tournament(first - std::min(first, neighbours),
                   std::min(first + neighbours + 1, population_.size()), own);
    children[child] =
        breed(population_[first].individual, population_[second].individual, own, member);
  });
  std::vector<Individual> born;
  for (std::optional<Individual>& child : children) {
    if (child) {
      born.push_back(std::move(*child));
    }
  }
  admit(std::move(born));
}

std::vector<Individual> Nsga2::first_front() const {
  std::vector<Individual> front;
  for (const Ranked& member : population_) {
    if (member.front == 0) {
      front.push_back(member.individual);
    }
  }
  return front;
}

}  // namespace fluxo
