#include "solver/pareto/seeder.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fluxo {
namespace {

// A first search of a blend ends at this gap, or after this many rounds.
constexpr double kRoughGap = 1e-3;
constexpr int kEndRounds = 9;
constexpr int kInnerRounds = 6;
// Rounds grow by a factor, so a few more make a search several times as long.
constexpr int kExtraRounds = 3;
// The shares of the time left that one search may take.
constexpr double kEndShare = 0.25;
constexpr double kInnerShare = 0.12;

bool same_point(const Figures& a, const Figures& b) {
  return std::abs(a.cost - b.cost) <= 1e-9 * a.cost &&
         std::abs(a.congestion - b.congestion) <= 1e-9 * a.congestion;
}

}  // namespace

Seeder::Seed Seeder::solve(double weight, const Individual& start, PerArc<double> prices,
                           int rounds, Budget& budget) {
  const Policy policy{
      .objective = Objective::kBlend, .blend_weight = weight, .congestion = congestion_};
  const WarmStart warm_start{.arcs = start.assignment->problem().network().arcs(),
                             .objective = policy.objective,
                             .congestion_weight = weight,
                             .prices = std::move(prices)};
  Search search(*start.assignment, policy, *team_, random_.next(), warm_start);
  const bool is_end = weight == 0 || weight == 1;
  const double enough = rounds > kEndRounds ? 0 : kRoughGap;
  Budget own{budget.deadline.share(is_end ? kEndShare : kInnerShare), budget.kicks};
  // An end that does not fit yet gets as long as it keeps gaining.
  const auto must_go_on = [&] {
    return weight == 0 && !search.figures().fits() && !search.proof().overloaded &&
           !search.settled();
  };
  for (int round = 0; (round < rounds || must_go_on()) && !own.exhausted() &&
                      search.may_beat(search.figures(), enough);
       ++round) {
    search.step(own);
  }
  budget.kicks = own.kicks;
  overloaded_ = overloaded_ || search.proof().overloaded;
  return {{std::make_shared<const Assignment>(search.best()), search.figures(), weight},
          search.warm_start().prices,
          rounds};
}

// The weight at the cheap side of the widest gap that may still hold a point.
std::optional<double> Seeder::widest_gap() const {
  const Figures& cheapest = seeds_.begin()->second.individual.figures;
  const Figures& calmest = seeds_.rbegin()->second.individual.figures;
  std::optional<double> widest;
  double most = 0;
  for (auto left = seeds_.begin(), right = std::next(left); right != seeds_.end();
       ++left, ++right) {
    const Figures& a = left->second.individual.figures;
    const Figures& b = right->second.individual.figures;
    const double width =
        std::abs(b.cost - a.cost) /
            (std::abs(calmest.cost - cheapest.cost) + 1e-9 * b.cost + 1e-300) +
        std::abs(a.congestion - b.congestion) /
            (std::abs(cheapest.congestion - calmest.congestion) + 1e-9 * a.congestion + 1e-300);
    if (!left->second.closed && !same_point(a, b) && width > most) {
      most = width;
      widest = left->first;
    }
  }
  return widest;
}

Individual Seeder::fill_gap(double left_weight, Budget& budget) {
  const auto left = seeds_.find(left_weight);
  const auto right = std::next(left);
  const Figures& a = left->second.individual.figures;
  const Figures& b = right->second.individual.figures;
  // The blend in which both neighbours are equally good.
  double weight = (b.cost - a.cost) / (b.cost - a.cost + a.congestion - b.congestion);
  if (std::isnan(weight) || weight <= left->first || weight >= right->first) {
    weight = std::midpoint(left->first, right->first);
  }
  const double share = (weight - left->first) / (right->first - left->first);
  PerArc<double> prices = left->second.prices;
  for (const ArcId arc : prices.ids()) {
    prices[arc] = std::lerp(prices[arc], right->second.prices[arc], share);
  }
  const Individual& start = (b.overload < a.overload ? right : left)->second.individual;
  Seed seed = solve(weight, start, std::move(prices), kInnerRounds, budget);
  Individual found = seed.individual;
  if (budget.deadline.passed()) {
    return found;
  }
  if (same_point(found.figures, a) || same_point(found.figures, b) ||
      !seeds_.emplace(weight, std::move(seed)).second) {
    left->second.closed = true;
  }
  return found;
}

// The ends take turns with the seeds between them.
Individual Seeder::deepen(Budget& budget) {
  const std::size_t turn = deepened_++;
  const std::size_t place = turn % 4 == 0   ? 0
                            : turn % 4 == 2 ? seeds_.size() - 1
                                            : random_.below(seeds_.size());
  auto& [weight, seed] = *std::next(seeds_.begin(), static_cast<std::ptrdiff_t>(place));
  seed = solve(weight, seed.individual, seed.prices,
               std::max(seed.rounds, kEndRounds) + kExtraRounds, budget);
  return seed.individual;
}

Individual Seeder::next(Budget& budget) {
  if (!has_ends()) {
    const double weight = seeds_.empty() ? 0 : 1;
    Seed seed = solve(weight, start_, {}, kEndRounds, budget);
    start_ = seed.individual;
    if (!budget.deadline.passed()) {
      seeds_.emplace(weight, std::move(seed));
    }
    return start_;
  }
  const std::optional<double> gap = seeds_.size() < kSeeds ? widest_gap() : std::nullopt;
  return gap ? fill_gap(*gap, budget) : deepen(budget);
}

}  // namespace fluxo
