#include "solver/methods/operators.h"

#include <algorithm>

namespace fluxo {

Assignment construct(const Assignment& start, Operators& operators, Random& random,
                     const Deadline& deadline) {
  const Problem& problem = start.problem();
  Assignment assignment = start;
  PerArc<double> loads(problem.graph().arc_count());
  Path path;
  for (const CommodityId id : draw_commodities(problem, problem.size(), random)) {
    if (deadline.passed()) {
      break;
    }
    if (operators.first_path(id, loads, random, path)) {
      assignment.assign(id, path);
    }
    for (const ArcId arc : assignment[id]) {
      loads[arc] += problem[id].volume;
    }
  }
  return assignment;
}

std::vector<CommodityId> draw_commodities(const Problem& problem, std::size_t count,
                                          Random& random) {
  // Floyd's sampling.
  count = std::min(count, problem.size());
  std::vector<bool> drawn(problem.size());
  std::vector<CommodityId> sample;
  sample.reserve(count);
  for (std::size_t last = problem.size() - count; last < problem.size(); ++last) {
    const std::size_t draw = random.below(last + 1);
    sample.push_back(id_at<CommodityId>(drawn[draw] ? last : draw));
    drawn[index(sample.back())] = true;
  }
  random.shuffle(sample);
  return sample;
}

void mutate(Assignment& assignment, std::size_t count, Operators& operators, Random& random) {
  Path path;
  for (const CommodityId id : draw_commodities(assignment.problem(), count, random)) {
    if (operators.mutant(assignment, id, random, path)) {
      assignment.assign(id, path);
    }
  }
}

Assignment cross(Assignment mother, const Assignment& father, std::size_t count, Random& random) {
  for (const CommodityId id : draw_commodities(father.problem(), count, random)) {
    mother.assign(id, father[id]);
  }
  return mother;
}

}  // namespace fluxo
