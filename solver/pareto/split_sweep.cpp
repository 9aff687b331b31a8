#include "solver/pareto/split_sweep.h"

#include "solver/live/splitting/split_search.h"
#include "solver/pareto/shape.h"

namespace fluxo {
namespace {

constexpr std::size_t kMostSplitBlends = 20;
// A blend gets this share of the budget that is left, or so many seconds if that has no end.
constexpr double kSplitBlendShare = 0.12;
constexpr double kSplitBlendSeconds = 2;
// Blends that are nearer than this to a solved one have the same optimum.
constexpr double kSameSplitWeight = 1e-6;

}  // namespace

std::optional<double> SplitSweep::next_weight() const {
  if (!has_ends()) {
    return solved_.empty() ? 0 : 1;
  }
  if (points_.empty() || solved_.size() >= kMostSplitBlends) {
    return std::nullopt;
  }
  std::optional<double> next;
  double widest = 0;
  for (auto right = solved_.begin(), left = right++; right != solved_.end(); left = right++) {
    const Figures& cheap = left->second.figures;
    const Figures& calm = right->second.figures;
    const double gap = (calm.cost - cheap.cost) * (cheap.congestion - calm.congestion);
    if (calm.cost <= cheap.cost || gap <= widest) {
      continue;
    }
    // Once its blend has found nothing new, a gap aims at one of its own ends.
    const double weight = weight_between(cheap, calm);
    if (weight > left->first + kSameSplitWeight && weight < right->first - kSameSplitWeight) {
      next = weight;
      widest = gap;
    }
  }
  return next;
}

const Routing& SplitSweep::best_start(const Policy& blend) const {
  const Routing* best = &start_;
  Figures figures = start_.figures(network_, policy_);
  for (const auto& [weight, solved] : solved_) {
    if (better(blend, solved.figures, figures)) {
      best = &solved.routing;
      figures = solved.figures;
    }
  }
  return *best;
}

Individual SplitSweep::point_of(const Routing& routing) const {
  struct Owner {
    Owner(const SplitSweep& sweep, const Routing& routing)
        : problem(sweep.network_, sweep.policy_, routing),
          assignment(problem, routing, *sweep.team_) {}

    Problem problem;
    Assignment assignment;
  };
  const auto owner = std::make_shared<const Owner>(*this, routing);
  // A population counts its serial numbers up, so these count down.
  return {{owner, &owner->assignment}, owner->assignment.figures(policy_), ~points_.size()};
}

bool SplitSweep::step(Budget& budget) {
  const double weight = next_weight().value();
  const Policy blend = policy_.blended(weight);
  const bool endless = !budget.deadline.timed() && budget.kicks > Budget::kUnlimited / 2;
  Routing found;
  budget.lend(kSplitBlendShare, [&](Budget& own) {
    own.deadline = own.deadline.within(endless ? kSplitBlendSeconds : kInfinity);
    found = search_splits(network_, blend, best_start(blend), random_.next(), *team_, own).routing;
  });
  if (!points_.empty() || shares_of(found) != shares_of(start_)) {
    points_.push_back(point_of(found));
  }
  if (budget.deadline.passed()) {
    return false;
  }
  const Figures figures = found.figures(network_, policy_);
  solved_.emplace(weight, Solved{std::move(found), figures});
  return true;
}

}  // namespace fluxo
