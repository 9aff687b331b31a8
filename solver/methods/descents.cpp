#include "solver/methods/descents.h"

#include "solver/methods/demand_chooser.h"
#include "solver/search/response/response.h"

namespace fluxo {

void steepest_descent(Assignment& assignment, Fitness& fitness, const Deadline& deadline) {
  const Problem& problem = assignment.problem();
  Response response(problem.graph(), fitness.policy(), fitness.goal());
  Path path;
  Path best_path;
  while (!deadline.passed()) {
    CommodityId best = kNone<CommodityId>;
    double most = 0;
    for (const CommodityId id : problem.commodities()) {
      if (deadline.passed()) {
        break;
      }
      if (!response.improve(problem[id], assignment[id], assignment.loads(), path)) {
        continue;
      }
      if (const double gain = fitness.gain(assignment, id, path); gain > most) {
        most = gain;
        best = id;
        best_path = path;
      }
    }
    if (best == kNone<CommodityId>) {
      return;
    }
    assignment.assign(best, best_path);
  }
}

void random_descent(Assignment& assignment, Fitness& fitness, Operators& operators,
                    const Parameters& parameters, Random& random, const Deadline& deadline) {
  DemandChooser chooser(assignment, parameters.demand_choice, fitness.policy().peak_limit());
  Path path;
  for (std::size_t misses = 0; misses < parameters.descent_misses && !deadline.passed();) {
    const CommodityId id = chooser.choose(
        static_cast<double>(misses) / static_cast<double>(parameters.descent_misses), random);
    if (operators.neighbour(assignment, id, random, path) &&
        fitness.gain(assignment, id, path) > 0) {
      assignment.assign(id, path);
      chooser.note_change(id);
      misses = 0;
    } else {
      ++misses;
    }
  }
}

}  // namespace fluxo
