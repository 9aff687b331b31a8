#include "solver/search/strategy/later_concerns.h"

#include "solver/periods/levelling.h"
#include "solver/search/strategy/balance_walk.h"

namespace fluxo {
namespace {

// A search for a path takes about as long as this many kicks of a chain walk.
constexpr double kKicksPerPathSearch = 2;

// Rounds of balancing grow by this factor, from the first number of searches for a path per
// commodity, or the least in all, up to the second.
constexpr double kBalanceGrowth = 1.5;
constexpr double kFirstSearchesPerCommodity = 1;
constexpr double kLeastSearches = 300;
constexpr double kMostSearchesPerCommodity = 100;
// The walk over periods knows no splits, and holds each way several times.
constexpr std::size_t kMostLevelledCommodities = 200'000;

}  // namespace

bool LaterConcerns::matter(const Figures& figures) const {
  return balances() || figures.hot_arcs > 0;
}

void LaterConcerns::spread(const Assignment& best, const PerArc<double>& prices,
                           const Deadline& deadline, const GoalSearch::Offer& offer) {
  // Under a ceiling, a descent has more to do than to spread.
  if (hot_.spread(best, prices, deadline, offer) && !policy_.utilization_ceiling) {
    left_ = best.loads();
  }
}

void LaterConcerns::descend(const Assignment& best, const Deadline& deadline,
                            const GoalSearch::Offer& offer) {
  if (best.loads() == left_ || deadline.passed()) {
    return;
  }
  if (balances()) {
    BalanceWalk walk(best, random_.fork(), deadline);
    walk.level_out(static_cast<std::uint64_t>(std::max(
        kLeastSearches, kFirstSearchesPerCommodity * static_cast<double>(best.problem().size()))));
    offer(walk.assignment());
  } else {
    hot_.descend(best, deadline, offer);
  }
  left_ = best.loads();
}

void LaterConcerns::round(const Assignment& best, Budget& budget, const GoalSearch::Offer& offer) {
  if (balances()) {
    balance(best, budget, offer);
    left_ = best.loads();
  } else {
    hot_.round(best, budget, offer);
  }
}

void LaterConcerns::balance(const Assignment& best, Budget& budget,
                            const GoalSearch::Offer& offer) {
  const auto size = static_cast<double>(best.problem().size());
  balance_effort_ = std::max(kLeastSearches, std::clamp(kBalanceGrowth * balance_effort_,
                                                        kFirstSearchesPerCommodity * size,
                                                        kMostSearchesPerCommodity * size));
  const std::uint64_t kicks =
      budget.take(static_cast<std::uint64_t>(kKicksPerPathSearch * balance_effort_));
  balance_kicks_ += kicks;
  const std::uint64_t seed = random_.next();
  const auto searches =
      static_cast<std::uint64_t>(static_cast<double>(kicks) / kKicksPerPathSearch);
  std::vector<Assignment> results(team_->size(), best);
  team_->run([&](std::size_t member) {
    BalanceWalk walk(best, Random(seed + member).fork(), budget.deadline);
    walk.run(searches);
    results[member] = walk.assignment();
  });
  std::ranges::for_each(results, offer);
  // That walk is the surer with a few large demands, and this one where many must move at once.
  if (!best.problem().divided() && best.problem().size() <= kMostLevelledCommodities) {
    offer(levelled(best, policy_, seed, *team_, {budget.deadline, searches}));
  }
}

}  // namespace fluxo
