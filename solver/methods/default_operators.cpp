#include "solver/methods/default_operators.h"

#include <numeric>

#include "solver/methods/detour.h"

namespace fluxo {
namespace {

// A local search takes so many kicks per commodity, within these counts.
constexpr std::size_t kKicksPerGene = 30;
constexpr std::size_t kLeastLocalKicks = 300;
constexpr std::size_t kMostLocalKicks = 20'000;

}  // namespace

DefaultOperators::DefaultOperators(const Assignment& start, Fitness fitness)
    : problem_(&start.problem()),
      fitness_(std::move(fitness)),
      response_(problem_->graph(), fitness_.policy(), fitness_.goal()),
      finder_(problem_->graph(), {}) {}

bool DefaultOperators::first_path(CommodityId id, const PerArc<double>& loads, Random& /*random*/,
                                  Path& path) {
  return response_.improve((*problem_)[id], std::nullopt, loads, path);
}

bool DefaultOperators::neighbour(const Assignment& assignment, CommodityId id, Random& /*random*/,
                                 Path& path) {
  return response_.improve((*problem_)[id], assignment[id], assignment.loads(), path);
}

bool DefaultOperators::mutant(const Assignment& assignment, CommodityId id, Random& random,
                              Path& path) {
  return random_detour(assignment, id, finder_, random, path);
}

GoalSearch& DefaultOperators::search_for(const Assignment& assignment, Random& random) {
  const Policy& policy = fitness_.policy();
  const bool peak = policy.minimises_peak();
  if (!search_) {
    const Goal goal = peak ? peak_goal(kFitRatio)
                           : blend_goal(policy.congestion, policy.congestion_weight(),
                                        problem_->largest_cost(), policy.peak_limit());
    search_.emplace(assignment, goal, peak ? Aim::kPeak : Aim::kGoal, alone_, random.fork());
  }
  if (peak) {
    const double bound = search_->relaxation().bound().value_or(0);
    search_->set_goal(peak_goal(std::midpoint(bound, assignment.peak()), 0));
  }
  return *search_;
}

void DefaultOperators::descend(Assignment& assignment, Random& random, const Deadline& deadline) {
  const Assignment start = assignment;
  const Budget budget{
      deadline, std::clamp(kKicksPerGene * problem_->size(), kLeastLocalKicks, kMostLocalKicks)};
  search_for(start, random).refine(start, budget, [&](const Assignment& candidate) {
    if (fitness_(candidate) < fitness_(assignment)) {
      assignment = candidate;
    }
  });
}

}  // namespace fluxo
