#include "solver/search/strategy/spreader.h"

#include <algorithm>
#include <numeric>

#include "solver/search/response/descent.h"

namespace fluxo {
namespace {

constexpr int kSpreadingPasses = 4;
// Load above a peak costs this share of the price of overload, which is far more than strain does.
constexpr double kPeakShareOfOverload = 0.1;
// The peak is lowered in at most so many steps, each by a share that shrinks after a miss. The
// first step is shorter after a relaxation.
constexpr int kSpreadingSteps = 100;
constexpr double kFirstSpreadingStep = 0.02;
constexpr double kFirstFinishingStep = 0.005;
constexpr double kSpreadingStepShrink = 0.3;
constexpr double kLeastSpreadingStep = 5e-4;

// The relaxation first prices overload at this share of the goal's price. High prices settle
// slowly, but spread more evenly, so each attempt raises it. The relaxation caps it.
constexpr double kFirstOverloadShare = 3e-4;
constexpr double kOverloadPriceGrowth = 3;
// On the fullest arc, strain adds this share to the price of overload. With much more, the
// relaxation would add overload to lower the strain.
constexpr double kStrainShare = 0.3;
// An attempt makes so many passes, in this share of its time. It rounds only after the least.
constexpr int kPassesPerAttempt = 14;
constexpr int kLeastPassesPerAttempt = 6;
constexpr double kPassesShare = 0.6;
// Relief gives up after one fruitless search per so many commodities.
constexpr std::size_t kCommoditiesPerMiss = 20;

// Single moves that add no overload. Large commodities gain most with a move. But near an even
// spread they overshoot, and each answer to that adds a detour.
class SpreadingMoves {
 public:
  enum class First : std::uint8_t { kLargest, kSmallest };

  // Borrows the problem and the deadline.
  SpreadingMoves(const Problem& problem, const Goal& goal, First first, const Deadline& deadline)
      : goal_(with_strain(goal)), first_(first), deadline_(&deadline), descent_(problem, goal_) {
    // Overload counts from capacity itself, and not from its tolerance.
    descent_.keep_to(1);
  }

  void lower_strain(Assignment& assignment) {
    descend_to(assignment.peak(), kFitRatio, assignment);
  }

  void lower_peak(Assignment& assignment, double step) {
    for (int left = kSpreadingSteps; left > 0 && step > kLeastSpreadingStep && !deadline_->passed();
         --left) {
      const double aim = std::max(kFitRatio, assignment.peak() * (1 - step));
      Assignment trial = assignment;
      descend_to(aim, aim, trial);
      // Where arcs can only pass load along a chain, each step gets part of the way.
      step *= trial.peak() <= std::midpoint(aim, assignment.peak()) ? 1 : kSpreadingStepShrink;
      if (trial.peak() < assignment.peak() * (1 - kRounding)) {
        assignment = std::move(trial);
      }
    }
  }

 private:
  void descend_to(double peak, double movers_above, Assignment& assignment) {
    Goal within = goal_;
    within.curve = goal_.curve.with({peak, kPeakShareOfOverload * goal_.excess_price});
    descent_.set_goal(within);
    std::vector<CommodityId> movers = largest_above(assignment, movers_above);
    if (first_ == First::kSmallest) {
      std::ranges::reverse(movers);
    }
    descent_.improve(assignment, movers, kSpreadingPasses, *deadline_);
  }

  Goal goal_;
  First first_;
  const Deadline* deadline_;
  Descent descent_;
};

// Strain takes the place of the kinks above capacity.
Goal relaxed_goal(Goal goal, double price) {
  std::erase_if(goal.curve.kinks, [&](const Curve::Kink& kink) { return kink.at > goal.limit; });
  goal.excess_price = price;
  return goal;
}

}  // namespace

Assignment spread_by_moves(Assignment assignment, const Goal& goal, const Deadline& deadline) {
  SpreadingMoves moves(assignment.problem(), goal, SpreadingMoves::First::kLargest, deadline);
  moves.lower_strain(assignment);
  moves.lower_peak(assignment, kFirstSpreadingStep);
  return assignment;
}

Spreader::Spreader(const Assignment& start, const Goal& goal, const PerArc<double>& prices,
                   Team& team)
    : goal_(goal),
      relaxation_(start, relaxed_goal(goal, kFirstOverloadShare * goal.excess_price),
                  ArcPrices::Limit::kFixed, false, team) {
  // A price would take many passes to climb to that of overload.
  PerArc<double> first = prices;
  for (const ArcId arc : first.ids()) {
    if (start.utilization(arc) > kFitRatio) {
      first[arc] = relaxation_.goal().excess_price;
    }
  }
  relaxation_.resume(first);
}

bool Spreader::attempt(const Assignment& incumbent, const Deadline& deadline,
                       const GoalSearch::Offer& offer) {
  if (waiting_ > 0) {
    --waiting_;
    return false;
  }
  const Deadline relaxing = deadline.share(kPassesShare);
  while (passes_since_rounding_ < kPassesPerAttempt && !relaxing.passed()) {
    relaxation_.price_strain(kStrainShare);
    relaxation_.pass(relaxing);
    passes_since_rounding_ += relaxation_.bound() ? 1 : 0;
  }
  if (passes_since_rounding_ < kLeastPassesPerAttempt) {
    return false;
  }
  passes_since_rounding_ = 0;
  const double peak = incumbent.peak();
  const std::optional<Assignment> spread = rounded(incumbent, deadline);
  if (spread) {
    offer(*spread);
  }
  if (deadline.passed()) {
    return false;  // an attempt that was cut short is no miss
  }
  relaxation_.set_goal(relaxed_goal(goal_, kOverloadPriceGrowth * relaxation_.goal().excess_price));
  const bool gained = incumbent.peak() < peak * (1 - kLeastSpreadingGain);
  waiting_ = gained ? 0 : pause_;
  pause_ = gained ? 0 : 2 * pause_ + 1;
  return spread && incumbent.differences(*spread).empty();
}

std::optional<Assignment> Spreader::rounded(const Assignment& incumbent, const Deadline& deadline) {
  const Problem& problem = incumbent.problem();
  Assignment assignment = incumbent;
  relaxation_.round(assignment, deadline.share(kPassesShare));
  Descent(problem, with_strain(goal_))
      .relieve(assignment, problem.size() / kCommoditiesPerMiss, deadline,
               problem.largest_volume());
  if (assignment.excess(1) > incumbent.excess(1) * (1 + kRounding)) {
    return std::nullopt;
  }
  SpreadingMoves moves(problem, goal_, SpreadingMoves::First::kSmallest, deadline);
  moves.lower_peak(assignment, kFirstFinishingStep);
  moves.lower_strain(assignment);
  return assignment;
}

}  // namespace fluxo
