#include "solver/pareto/refinement.h"

#include <algorithm>
#include <set>

#include "solver/pareto/sorting.h"

namespace fluxo {
namespace {

// Equal for equal neighbours of one routing, and 0 for the routing itself.
std::uint64_t signature_of(const Assignment& neighbour, const Assignment& routing) {
  std::uint64_t signature = 0;
  for (const CommodityId id : neighbour.differences(routing)) {
    signature = Random(signature + index(id)).next();
    for (const ArcId arc : neighbour[id]) {
      signature = Random(signature + index(arc)).next();
    }
  }
  return signature;
}

// Calls visit(neighbour, figures) for the different neighbours that are within the limit.
template <class Visit>
void visit_neighbours(const Assignment& routing, const Neighbourhood& neighbourhood,
                      const Policy& policy, Operators& operators, Random& random,
                      const Deadline& deadline, Visit visit) {
  std::set<std::uint64_t> seen{0};
  for (std::size_t paths = neighbourhood.least_paths;
       paths <= neighbourhood.most_paths && !deadline.passed(); ++paths) {
    std::size_t found = 0;
    std::size_t misses = 0;
    while (found < neighbourhood.neighbours && misses < neighbourhood.misses &&
           !deadline.passed()) {
      Assignment neighbour = routing;
      mutate(neighbour, paths, operators, random);
      const Figures figures = neighbour.figures(policy);
      if (figures.max_utilization <= policy.peak_limit() &&
          seen.insert(signature_of(neighbour, routing)).second) {
        visit(std::move(neighbour), figures);
        ++found;
        misses = 0;
      } else {
        ++misses;
      }
    }
  }
}

}  // namespace

std::vector<Individual> better_neighbours(std::span<const Individual> front,
                                          const Neighbourhood& neighbourhood, const Policy& policy,
                                          TeamOperators& operators, Team& team, Random& random,
                                          const Deadline& deadline) {
  const std::uint64_t seed = random.next();
  std::vector<std::vector<Individual>> found(front.size());
  team.for_each(front.size(), [&](std::size_t i, std::size_t member) {
    Random own = Random(seed + i).fork();
    const auto keep = [&](Assignment neighbour, const Figures& figures) {
      if (!any_dominates(front, figures, policy.peak_limit())) {
        found[i].push_back(Individual::of(std::move(neighbour), policy));
      }
    };
    visit_neighbours(*front[i].assignment, neighbourhood, policy, *operators[member], own, deadline,
                     keep);
  });
  std::vector<Individual> all;
  for (std::vector<Individual>& part : found) {
    std::ranges::move(part, std::back_inserter(all));
  }
  std::vector<Individual> best;
  for (const std::size_t i : non_dominated(figures_of(all), policy.peak_limit())) {
    best.push_back(std::move(all[i]));
  }
  return best;
}

}  // namespace fluxo
