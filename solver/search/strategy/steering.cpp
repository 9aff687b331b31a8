#include "solver/search/strategy/steering.h"

#include <numeric>

#include "solver/search/response/descent.h"
#include "solver/search/response/take_back.h"

namespace fluxo {
namespace {

constexpr int kRoundsPerTrial = 2;
constexpr int kListPasses = 2;
// Once the bisection has closed in to the first share of the peak, it opens to the second again.
constexpr double kClosedLimits = 2e-4;
constexpr double kReopenedLimits = 1e-2;
// One trial changes the charge by at most this factor.
constexpr double kMostChargeStep = 8;

}  // namespace

Scale search_scale(const Assignment& start, const Policy& policy) {
  const Problem& problem = start.problem();
  Scale scale = problem.scale(policy);
  if (problem.graph().steers() && !scale.spares_steering()) {
    // An overloaded start has far more congestion than the search will end with.
    const double carried = std::accumulate(start.loads().begin(), start.loads().end(), 0.0);
    scale.steer_price = least_gain_per_demand(policy, problem.size()) *
                        std::lerp(start.cost(), policy.congestion.first_slope * carried,
                                  policy.congestion_weight());
  }
  return scale;
}

Assignment with_less_steering(Assignment assignment, const Policy& policy) {
  const Problem& problem = assignment.problem();
  const Scale scale = problem.scale(policy);
  const double weight = scale.spares_steering() ? 0 : policy.congestion_weight();
  const auto take_back = [&] {
    return TakeBack(problem, ordered_goal(policy, weight, assignment.peak(), scale));
  };
  // Under kBalance, each arc's load counts.
  if (policy.objective != Objective::kBalance && assignment.steered() > 0) {
    take_back().idle(assignment, scale.spares_steering()
                                     ? kCostToSteering * scale.steer_price
                                     : least_gain_per_demand(policy, problem.size()) *
                                           objective_value(policy, assignment.figures(policy)));
  }
  if (policy.max_steered && assignment.steered() > *policy.max_steered) {
    take_back().down_to(assignment, *policy.max_steered);
  }
  return assignment;
}

Assignment with_better_lists(Assignment assignment, const Policy& policy,
                             const Deadline& deadline) {
  const Problem& problem = assignment.problem();
  Descent(problem, ordered_goal(policy, 0, assignment.peak(), problem.scale(policy)))
      .improve(assignment, assignment.steered_commodities(), kListPasses, deadline);
  return assignment;
}

double CappedSearch::next_limit(double peak, double least_peak) {
  const double enough = policy_.minimises_peak() ? 0 : policy_.peak_limit();
  if (missed_limit_ < enough) {
    return enough;
  }
  if (missed_limit_ > peak * (1 - kClosedLimits)) {
    missed_limit_ = std::max(enough, peak * (1 - kReopenedLimits));
  }
  return std::midpoint(std::max(missed_limit_, least_peak), peak);
}

void CappedSearch::begin_trial(const Assignment& best, double least_peak) {
  const Problem& problem = best.problem();
  const bool was_for_peak =
      std::exchange(for_peak_, policy_.minimises_peak() || best.peak() > policy_.peak_limit());
  found_ = best;
  rounds_left_ = kRoundsPerTrial;
  Goal goal;
  if (for_peak_) {
    goal = make_goal(1, {}, next_limit(best.peak(), least_peak),
                     sparing_scale(problem.graph(), problem.largest_cost()));
  } else {
    goal = blend_goal(policy_.congestion, policy_.congestion_weight(), problem.largest_cost(),
                      policy_.peak_limit());
    const double least = least_gain_per_demand(policy_, problem.size()) * best.value(goal);
    // What the least of those that are steered now gains.
    Assignment fewer = best;
    steer_price_ = steer_price_ > 0 || best.steered() == 0
                       ? steer_price_
                       : TakeBack(problem, goal).down_to(fewer, best.steered() - 1);
    goal.steer_price = steer_price_ = std::clamp(steer_price_, least, best.value(goal) + least);
  }
  if (search_ && for_peak_ && was_for_peak) {
    search_->set_goal(goal);
    return;
  }
  auto search = std::make_unique<GoalSearch>(best, goal, Aim::kGoal, *team_, random_.fork());
  if (search_ && for_peak_ == was_for_peak) {
    search->resume(*search_);
  } else {
    past_kicks_ = kicks();
  }
  search_ = std::move(search);
}

void CappedSearch::end_trial() {
  const auto most = static_cast<double>(policy_.max_steered.value());
  const auto steered = static_cast<double>(found_.value().steered());
  const double limit = search_->goal().limit;
  if (!for_peak_) {
    steer_price_ *= std::clamp((steered + 1) / (most + 1), 1 / kMostChargeStep, kMostChargeStep);
  } else if (steered > most || found_.value().peak() > limit) {
    missed_limit_ = limit;
  }
  found_.reset();
}

void CappedSearch::round(const Assignment& best, double least_peak, Budget& budget,
                         const GoalSearch::Offer& offer) {
  if (!found_) {
    begin_trial(best, least_peak);
  }
  Assignment& found = found_.value();
  const Goal& goal = search_->goal();
  search_->round(found, budget, [&](Assignment candidate) {
    TakeBack(best.problem(), goal).idle(candidate, goal.steer_price);
    offer(candidate);
    if (candidate.value(goal) < found.value(goal)) {
      found = std::move(candidate);
    }
  });
  if (--rounds_left_ == 0 || (for_peak_ && best.peak() <= goal.limit)) {
    end_trial();
  }
}

}  // namespace fluxo
