#include "solver/pareto/front_search.h"

#include <algorithm>

#include "solver/pareto/sorting.h"

namespace fluxo {
namespace {

constexpr std::size_t kPopulation = 40;
// Routings from far apart on the front make poor children.
constexpr std::size_t kMatingNeighbours = 3;
// A generation is idle if the hypervolume grows by less than this share.
constexpr double kNotableGain = 1e-4;
constexpr std::size_t kIdleGenerationsToSettle = 8;
constexpr std::size_t kMostGenerationsToSettle = 150;
// What a generation takes from a budget that counts kicks.
constexpr std::uint64_t kKicksPerGeneration = 1000;

bool gained(const std::vector<Figures>& before, const std::vector<Figures>& after) {
  if (dominates(after.front(), before.front()) &&
      after.front().overload < before.front().overload) {
    return true;
  }
  // A tenth beyond the worst of both, so that the ends count too.
  const auto beyond = [&](double Figures::* objective) {
    const auto [least, most] = std::minmax({before.front().*objective, before.back().*objective,
                                            after.front().*objective, after.back().*objective});
    return most + 0.1 * (most - least) + 1e-6 * most + 1e-100;
  };
  const Figures corner{.cost = beyond(&Figures::cost), .congestion = beyond(&Figures::congestion)};
  return hypervolume(after, corner) > hypervolume(before, corner) * (1 + kNotableGain);
}

}  // namespace

FrontSearch::FrontSearch(const Network& network, Routing start, Policy policy, Team& team,
                         std::uint64_t seed)
    : base_(std::move(start)),
      policy_(std::move(policy)),
      team_(&team),
      random_(seed),
      problem_(network, base_),
      start_(problem_, base_, team),
      seeder_(individual(start_), policy_.congestion, team, random_.fork()),
      population_(kPopulation),
      breeders_(team.size(), Breeder(problem_, policy_.congestion)) {
  population_.admit({individual(start_)});
}

Individual FrontSearch::individual(const Assignment& assignment) const {
  return {std::make_shared<const Assignment>(assignment), assignment.figures(policy_.congestion),
          policy_.congestion_weight()};
}

std::vector<Figures> FrontSearch::points() const {
  std::vector<Figures> points;
  for (const Individual& member : population_.first_front()) {
    points.push_back(member.figures);
  }
  return points;
}

bool FrontSearch::settled() const {
  return final() || idle_generations_ >= kIdleGenerationsToSettle ||
         generations_ >= kMostGenerationsToSettle;
}

bool FrontSearch::step(Budget& budget) {
  if (final()) {
    return false;
  }
  const std::vector<Figures> before = points();
  if (!seeder_.complete() || idle_generations_ >= kIdleGenerationsToSettle) {
    population_.admit({seeder_.next(budget)});
    budget.take(1);
    idle_generations_ = 0;
    return gained(before, points());
  }
  const auto breed = [&](const Individual& mother, const Individual& father, Random& random,
                         std::size_t member) {
    return breeders_[member].breed(mother, father, random, budget.deadline);
  };
  population_.generation(breed, kMatingNeighbours, *team_, random_);
  budget.take(kKicksPerGeneration);
  ++generations_;
  const bool gain = gained(before, points());
  idle_generations_ = gain ? 0 : idle_generations_ + 1;
  return gain;
}

Front FrontSearch::front() const {
  Front front{problem_.network(), base_};
  for (const Individual& member : population_.first_front()) {
    Summary summary = summarize(policy_, member.figures, {.overloaded = seeder_.overloaded()});
    summary.routed_demands = base_.routed_count();
    summary.unrouted_demands = base_.unrouted_count();
    front.points.push_back({summary, member.assignment->moves_from(start_)});
  }
  return front;
}

}  // namespace fluxo
