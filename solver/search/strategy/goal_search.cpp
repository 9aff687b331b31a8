#include "solver/search/strategy/goal_search.h"

#include <algorithm>
#include <cmath>

#include "solver/search/core/critical_arcs.h"
#include "solver/search/response/peak_descent.h"

namespace fluxo {
namespace {

// Effort is counted in kicks. These are what a pass's trees take per arc, and its paths each.
constexpr double kKicksPerTreeArc = 0.01;
constexpr double kKicksPerCommodity = 0.1;
// From this effort of a pass on, even the first rounds take a good part of a second. A walk then
// waits for as long as the relaxation alone cuts the gap to this share.
constexpr double kLargePassEffort = 50'000;
constexpr double kGapWorthNoWalk = 0.5;
// Rounds grow by this factor, up to so many kicks for each commodity that has a choice.
constexpr double kLeastEffort = 300;
constexpr double kEffortGrowth = 1.7;
constexpr double kMostKicksPerChoice = 600;
constexpr double kLeastMostEffort = 2000;

// A round's relaxation makes at least so many passes, or spends so many times the round's effort,
// but no more than this share of the time that is left.
constexpr double kLeastPasses = 4;
constexpr double kRelaxingEffort = 3;
constexpr double kRelaxingShare = 0.6;
// For so many rounds, there is no walk while the prices are rough.
constexpr std::uint64_t kMostRoughRounds = 5;

// A pooled path's reduced cost is at most about so many units, drawn from within this factor.
constexpr double kPoolReach = 10;
constexpr double kPoolReachSpread = 1.7;
// The core grows with the round: so many kicks for each member, and for each option.
constexpr double kKicksPerMember = 4;
constexpr double kKicksPerOption = 1.5;
constexpr double kLeastMembers = 400;
constexpr double kLeastPooledPaths = 4;
constexpr double kMostPooledPaths = 40;
constexpr double kLeastOptions = 10000;

// Once rounds have grown to this share of their full length, every so many a shorter one searches
// little but the elites' paths, from one of the best.
constexpr std::uint64_t kRoundsPerRecombination = 2;
constexpr double kRecombineFrom = 0.3;
constexpr std::size_t kRecombinedParents = 3;
constexpr double kRecombinationEffort = 0.4;
constexpr double kRecombinationPaths = 2;
// While nothing fits, every so many rounds weigh all excess alike.
constexpr std::uint64_t kRoundsPerPlainRound = 3;
// The least surcharge, in typical prices. For the least excess, the least surcharge and the highest
// penalty are so many times the highest price, so that all arcs weigh much the same.
constexpr double kLeastSurcharge = 0.08;
constexpr double kLeastExcessSurcharge = 1.3;
constexpr double kMostExcessPenalty = 4;
constexpr double kWalkHopPrice = 0.001;
// A peak's prices leave most arcs free. In the pool each costs this share of the highest price, or
// the near paths would be long ones.
constexpr double kPoolHopPrice = 1e-3;
// A walk collects at most so many trade-offs, which together hold at most so many paths.
constexpr std::size_t kMostTradeOffs = 24;
constexpr std::size_t kMostTradeOffPaths = 50'000;

// Relief by descent gives up after one fruitless search per so many kicks of effort.
constexpr double kKicksPerReliefMiss = 30;
// For arcs that are only slightly above the limit, after one per so many commodities.
constexpr std::size_t kCommoditiesPerSlightMiss = 20;

double effort_of_pass(const Problem& problem) {
  const auto tree_arcs = static_cast<double>(problem.groups().size() * problem.graph().arc_count());
  return 10 + kKicksPerTreeArc * tree_arcs +
         kKicksPerCommodity * static_cast<double>(problem.size());
}

}  // namespace

bool is_large(const Problem& problem) {
  return effort_of_pass(problem) >= kLargePassEffort;
}

GoalSearch::GoalSearch(const Assignment& start, const Goal& goal, Aim aim, Team& team,
                       Random random)
    : problem_(&start.problem()),
      aim_(aim),
      random_(random),
      tightening_(start, goal, aim, team),
      walkers_(*problem_, goal, team),
      pass_effort_(effort_of_pass(*problem_)),
      effort_(std::max(kLeastEffort, pass_effort_)),
      choices_(problem_->size()) {}

void GoalSearch::set_goal(const Goal& goal) {
  if (goal.limit != this->goal().limit) {
    tightening_.set_goal(goal);
    walkers_.set_goal(goal);
    elites_.clear();
  }
}

void GoalSearch::resume(const GoalSearch& earlier) {
  relaxation().resume(earlier.relaxation().prices());
  effort_ = earlier.effort_;
  kicks_ = earlier.kicks_;
  choices_ = earlier.choices_;
}

void GoalSearch::round(const Assignment& incumbent, Budget& budget, const Offer& offer) {
  ++rounds_;
  if (!relaxed(incumbent)) {
    const double gap = tightening_.gap(incumbent);
    const Assignment start = relax(incumbent, budget.deadline, offer);
    if (is_large(*problem_) && tightening_.gap(incumbent) < kGapWorthNoWalk * gap) {
      budget.take(static_cast<std::uint64_t>(effort_));
    } else {
      explore(start, incumbent, budget, offer);
    }
  } else if (elites_.size() >= kRecombinedParents && effort_ >= kRecombineFrom * most_effort() &&
             rounds_ % kRoundsPerRecombination == 0) {
    recombine(incumbent, budget, offer);
  } else {
    explore(Assignment(incumbent), incumbent, budget, offer);
  }
  tightening_.review_excess_price(incumbent);
  effort_ = std::min(effort_ * kEffortGrowth, most_effort());
}

void GoalSearch::refine(const Assignment& start, Budget budget, const Offer& offer) {
  ++rounds_;
  effort_ = std::max(pass_effort_, static_cast<double>(budget.kicks));
  if (!relaxed(start)) {
    relax(start, budget.deadline, offer);
  }
  explore(start, start, budget, offer);
  tightening_.review_excess_price(start);
}

double GoalSearch::most_effort() const {
  return std::max({kMostKicksPerChoice * static_cast<double>(choices_), kLeastPasses * pass_effort_,
                   kLeastMostEffort});
}

// Returns the fractional routing, rounded.
Assignment GoalSearch::relax(const Assignment& incumbent, const Deadline& deadline,
                             const Offer& offer) {
  const auto passes =
      static_cast<int>(std::max(kLeastPasses, kRelaxingEffort * effort_ / pass_effort_));
  const int made = tightening_.tighten(incumbent, passes, deadline.share(kRelaxingShare));
  kicks_ += static_cast<std::uint64_t>(made * pass_effort_);
  Assignment rounded = incumbent;
  relaxation().round(rounded, deadline.share(kRelaxingShare));
  if (aim_ == Aim::kPeak) {
    offer(lower_peak(rounded, relaxation().bound().value_or(0), goal(), walkers_.descent(),
                     deadline));
  }
  if (aim_ != Aim::kPeak || !(tightening_.rough(incumbent) || limit_out_of_reach())) {
    offer(relieved(rounded, deadline));
  }
  walkers_.reset_surcharges(relaxation().prices(), relaxation().typical_price());
  return tightening_.gap(rounded) < tightening_.gap(incumbent) ? rounded : incumbent;
}

Assignment GoalSearch::relieved(Assignment assignment, const Deadline& deadline) {
  if (relaxation().paid_excess() > 0) {
    // The misses on arcs that cannot be relieved would crowd out those that rounding has
    // overfilled.
    walkers_.descent().relieve(assignment, problem_->size() / kCommoditiesPerSlightMiss, deadline,
                               problem_->largest_volume());
  }
  walkers_.descent().relieve(assignment, static_cast<std::size_t>(effort_ / kKicksPerReliefMiss),
                             deadline);
  return assignment;
}

// The limit for a peak was chosen before this round's passes raised the bound.
bool GoalSearch::limit_out_of_reach() const {
  return aim_ == Aim::kPeak && relaxation().bound() > goal().limit;
}

void GoalSearch::explore(const Assignment& start, const Assignment& incumbent, Budget& budget,
                         const Offer& offer) {
  const std::uint64_t kicks = budget.take(static_cast<std::uint64_t>(effort_));
  if (kicks > 0 && !limit_out_of_reach() &&
      (!tightening_.rough(incumbent) || rounds_ > kMostRoughRounds)) {
    const double options = std::max(kLeastOptions, static_cast<double>(kicks) / kKicksPerOption);
    const double paths = std::clamp(options / static_cast<double>(choices_ + 1), kLeastPooledPaths,
                                    kMostPooledPaths);
    const double choices = walk(start, incumbent, kicks, paths, budget.deadline, offer);
    choices_ = std::min(problem_->size(), static_cast<std::size_t>(choices));
  }
}

void GoalSearch::recombine(const Assignment& incumbent, Budget& budget, const Offer& offer) {
  const Assignment start = elites_[random_.below(kRecombinedParents)];
  const std::uint64_t kicks =
      budget.take(static_cast<std::uint64_t>(kRecombinationEffort * effort_));
  walk(start, incumbent, kicks, kRecombinationPaths, budget.deadline, offer);
}

// Where excess cannot be avoided, penalties that outgrew its price would only push it around.
Goal GoalSearch::walk_goal() const {
  Goal goal = tightening_.goal();
  if (aim_ == Aim::kLeastExcess) {
    goal.curve.first_slope = kWalkHopPrice;
    goal.excess_price = kMostExcessPenalty * std::ranges::max(relaxation().prices());
  } else if (relaxation().paid_excess() > 0) {
    goal.excess_price = relaxation().goal().excess_price;
  }
  return goal;
}

double GoalSearch::least_surcharge(const Assignment& incumbent) const {
  if (aim_ == Aim::kLeastExcess) {
    return kLeastExcessSurcharge * std::ranges::max(relaxation().prices());
  }
  const bool plain = !tightening_.floats() && rounds_ % kRoundsPerPlainRound == 0 &&
                     incumbent.excess(goal().limit) > 0;
  return plain ? kInfinity : kLeastSurcharge * relaxation().typical_price();
}

double GoalSearch::walk(const Assignment& start, const Assignment& incumbent, std::uint64_t kicks,
                        double paths, const Deadline& deadline, const Offer& offer) {
  kicks_ += kicks;
  CriticalArcs critical = find_critical_arcs(start, goal(), relaxation());
  const auto tight = static_cast<double>(std::max<std::size_t>(critical.tight, 1));
  const double unit = std::min(tightening_.gap(incumbent), tightening_.gap(start)) / tight;
  const double members = std::max(kLeastMembers, static_cast<double>(kicks) / kKicksPerMember);
  const PoolShape shape{
      .share = std::min(1.0, members / static_cast<double>(choices_ + 1)),
      .paths = static_cast<std::size_t>(paths),
      .reduced_cost = random_.around(kPoolReach, kPoolReachSpread) * unit,
      .hop_price = aim_ == Aim::kPeak ? kPoolHopPrice * std::ranges::max(relaxation().prices()) : 0,
      .spares_steering = goal().spares_steering,
      .critical = std::move(critical.marks)};
  std::vector<const Assignment*> known{&start, &incumbent};
  for (std::size_t rank = 0; rank < elites_.size(); ++rank) {
    known.push_back(&elites_[rank]);
  }
  std::vector<PathPool> pools =
      gather_paths(relaxation(), known, shape, random_.next(), deadline.share(0.3));
  if (deadline.passed()) {
    return static_cast<double>(choices_);
  }
  // With no cost to hold them back, the members could crowd onto any arc.
  const PerArc<std::uint64_t> watched =
      aim_ == Aim::kLeastExcess ? PerArc<std::uint64_t>(shape.critical.size(), 1) : shape.critical;
  const Core core(start, walk_goal(), relaxation().prices(), watched, std::move(pools));
  if (!core.members().empty()) {
    const Walkers::Round round{
        .kicks = kicks,
        .unit = unit,
        .tight_arcs = tight,
        .typical_price = relaxation().typical_price(),
        .least_surcharge = least_surcharge(incumbent),
        .leave_start = paths > kRecombinationPaths && effort_ >= kRecombineFrom * most_effort(),
        .trade_offs = collects_trade_offs_
                          ? std::min(kMostTradeOffs, kMostTradeOffPaths / problem_->size())
                          : 0};
    for (const auto& [best, trade_offs] : walkers_.run(core, start, round, random_, deadline)) {
      elites_.offer(best, goal());
      offer(best);
      std::ranges::for_each(trade_offs, offer);
    }
  }
  return static_cast<double>(core.members().size()) / shape.share;
}

}  // namespace fluxo
