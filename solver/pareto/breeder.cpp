#include "solver/pareto/breeder.h"

#include <algorithm>
#include <cmath>

#include "solver/methods/detour.h"
#include "solver/search/strategy/steering.h"

namespace fluxo {
namespace {

constexpr double kMutationChance = 0.5;
constexpr std::size_t kMostMutations = 3;
// Parents that differ in more paths are crossed by runs of them, which the child shares.
constexpr std::size_t kMostSingleGenes = 10'000;
// Bounds the repair of one child, however large the problem.
constexpr std::size_t kMostRepaired = 200;
constexpr std::size_t kBystanders = 30;
constexpr int kRepairPasses = 2;
// A child that is not repaired can reach the points between two blends' optima.
constexpr double kRepairChance = 0.7;
// A child's blend has odds within the first factor of its mother's, and within the second of the
// odds at which her cost and congestion weigh the same.
constexpr double kChildOddsSpread = 2.8;
constexpr double kMostOddsFromEven = 1000;
// Guides take time and memory, so those of one descent serve odds up to so many times its own.
constexpr double kOddsPerDescent = 32;

}  // namespace

Breeder::Breeder(const Problem& problem, Policy policy)
    : problem_(&problem),
      policy_(std::move(policy)),
      finder_(problem.graph(), {}),
      fitter_(problem.graph()) {}

// Takes a random share of the father's paths, from a few to about half.
void Breeder::cross(const Assignment& father, Random& random, Assignment& child) {
  const std::vector<CommodityId> differences = child.differences(father);
  const double share = 0.5 * random.uniform();
  if (differences.size() > kMostSingleGenes) {
    child.take_runs(father, [&] { return random.chance(share); });
    while (changed_.size() < kMostRepaired) {
      changed_.push_back(random.pick(differences));
    }
    return;
  }
  for (const CommodityId id : differences) {
    if (random.chance(share)) {
      child.assign(id, father[id]);
      changed_.push_back(id);
    }
  }
}

Descent& Breeder::descent_for(double weight, double spread, const Figures& figures, double limit) {
  const double even =
      figures.cost > 0 && figures.congestion > 0 ? figures.cost / figures.congestion : 1;
  const double odds = std::clamp(spread * weight / (1 - weight), even / kMostOddsFromEven,
                                 even * kMostOddsFromEven);
  const auto goal = [&](double congestion_odds) {
    Scale scale(problem_->largest_cost());
    scale.steer_price = problem_->graph().steers()
                            ? least_gain_per_demand(policy_, problem_->size()) *
                                  (figures.cost + congestion_odds * figures.congestion)
                            : 0;
    const Goal soft =
        make_goal(1, policy_.congestion.scaled(congestion_odds), policy_.peak_limit(), scale);
    return with_strain(with_hard_limit(soft, limit));
  };
  const double guide_odds =
      std::pow(kOddsPerDescent, std::floor(std::log(odds) / std::log(kOddsPerDescent)));
  Descent& descent = descents_.try_emplace(guide_odds, *problem_, goal(guide_odds)).first->second;
  descent.set_goal(goal(odds));
  return descent;
}

bool Breeder::mutate(const Assignment& child, CommodityId id, Random& random) {
  if (!random_detour(child, id, finder_, random, path_)) {
    return false;
  }
  if (!problem_->graph().steers()) {
    return true;
  }
  // The list that strays least from that path.
  const Path detour = path_;
  const auto price = [&](ArcId arc, double share) {
    return std::ranges::count(detour, arc) > 0 ? 0 : share;
  };
  return fitter_.fit((*problem_)[id], {price}, path_) < kInfinity;
}

Individual Breeder::individual_of(Assignment assignment, double weight) const {
  if (policy_.max_steered && assignment.steered() > *policy_.max_steered) {
    assignment = with_less_steering(std::move(assignment), policy_.blended(weight));
  }
  return Individual::of(std::move(assignment), policy_);
}

std::optional<Individual> Breeder::breed(const Individual& mother, const Individual& father,
                                         double weight, Random& random, const Deadline& deadline) {
  if (deadline.passed()) {
    return std::nullopt;
  }
  Assignment child = *mother.assignment;
  changed_.clear();
  cross(*father.assignment, random, child);
  if (changed_.empty() || random.chance(kMutationChance)) {
    for (std::size_t left = 1 + random.below(kMostMutations); left > 0; --left) {
      const auto id = id_at<CommodityId>(random.below(problem_->size()));
      if (mutate(child, id, random)) {
        child.assign(id, path_);
        changed_.push_back(id);
      }
    }
  }
  const double limit = limit_for(policy_, mother.figures.max_utilization);
  Descent& descent = descent_for(weight, random.around(1, kChildOddsSpread), mother.figures, limit);
  if (mother.figures.fits() || policy_.utilization_ceiling) {
    descent.relieve(child, kMostRepaired, deadline);
  }
  if (random.chance(kRepairChance)) {
    random.shuffle(changed_);
    changed_.resize(std::min(changed_.size(), kMostRepaired));
    // Others choose first, or a mutation would simply be taken back.
    for (std::size_t i = 0; i < kBystanders; ++i) {
      changed_.push_back(id_at<CommodityId>(random.below(problem_->size())));
    }
    std::ranges::reverse(changed_);
    descent.improve(child, changed_, kRepairPasses, deadline);
  }
  return individual_of(std::move(child), weight);
}

Individual Breeder::mend(Assignment assignment, std::span<const CommodityId> displaced,
                         double weight, const Deadline& deadline) {
  Descent& descent = descent_for(weight, 1, assignment.figures(policy_), kFitRatio);
  descent.improve(assignment, displaced, 1, deadline);
  descent.relieve(assignment, kMostRepaired, deadline);
  return individual_of(std::move(assignment), weight);
}

}  // namespace fluxo
