#include "solver/pareto/breeder.h"

#include <algorithm>
#include <cmath>

namespace fluxo {
namespace {

constexpr double kMutationChance = 0.5;
constexpr std::size_t kMostMutations = 3;
// Bounds the repair of one child, however large the problem.
constexpr std::size_t kMostRepaired = 200;
constexpr std::size_t kBystanders = 30;
constexpr int kRepairPasses = 2;
// A child that is not repaired can reach the points between two blends' optima.
constexpr double kRepairChance = 0.7;
// Descents are kept for blends whose odds are powers of two, within this many of the front's own.
constexpr double kMostOddsSteps = 7;

}  // namespace

Breeder::Breeder(const Problem& problem, Curve congestion)
    : problem_(&problem), congestion_(std::move(congestion)), finder_(problem.graph(), {}) {}

// Takes a random share of the father's paths, from a few to about half.
void Breeder::cross(const Assignment& father, Random& random, Assignment& child) {
  const std::vector<CommodityId> differences = child.differences(father);
  const double share = 0.5 * random.uniform();
  for (const CommodityId id : differences) {
    if (random.chance(share)) {
      child.assign(id, father[id]);
      changed_.push_back(id);
    }
  }
}

// Gives a commodity a random short path that avoids one of its arcs.
void Breeder::mutate(Random& random, Assignment& child) {
  const auto id = id_at<CommodityId>(random.below(problem_->size()));
  const Commodity& commodity = (*problem_)[id];
  const ArcId avoided = random.pick(child[id]);
  const auto weight = [&](ArcId arc) {
    return arc == avoided ? kInfinity : 0.3 + random.uniform();
  };
  if (finder_.find({commodity.source, commodity.target, kInfinity, false}, weight, path_) <
      kInfinity) {
    child.assign(id, path_);
    changed_.push_back(id);
  }
}

Descent& Breeder::descent_near(double weight, const Figures& figures, Random& random) {
  const double even = figures.cost > 0 ? std::log2(figures.cost / figures.congestion) : 0;
  const double odds = std::clamp(std::log2(weight / (1 - weight)) + 3 * (random.uniform() - 0.5),
                                 even - kMostOddsSteps, even + kMostOddsSteps);
  const auto step = static_cast<int>(std::lround(odds));
  auto found = descents_.find(step);
  if (found == descents_.end()) {
    const Goal goal =
        make_goal(1, congestion_.scaled(std::exp2(step)), kFitRatio, problem_->largest_cost());
    found = descents_.try_emplace(step, *problem_, goal).first;
  }
  return found->second;
}

std::optional<Individual> Breeder::breed(const Individual& mother, const Individual& father,
                                         Random& random, const Deadline& deadline) {
  if (deadline.passed()) {
    return std::nullopt;
  }
  Assignment child = *mother.assignment;
  changed_.clear();
  cross(*father.assignment, random, child);
  if (changed_.empty() || random.chance(kMutationChance)) {
    for (std::size_t left = 1 + random.below(kMostMutations); left > 0; --left) {
      mutate(random, child);
    }
  }

  const double weight = (mother.weight + father.weight) / 2;
  Descent& descent = descent_near(weight, mother.figures, random);
  if (mother.figures.fits()) {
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
  child.recount();
  const Figures figures = child.figures(congestion_);
  return Individual{std::make_shared<const Assignment>(std::move(child)), figures, weight};
}

}  // namespace fluxo
