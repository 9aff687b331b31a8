#include "solver/pareto/seeder.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solver/pareto/shape.h"

namespace fluxo {
namespace {

constexpr std::size_t kSeeds = 16;
// A search takes at most so many rounds. Rounds grow by a factor, so the few more of each depth
// make it several times as long.
constexpr int kEndRounds = 9;
constexpr int kInnerRounds = 6;
constexpr int kHopelessRounds = 4;
constexpr int kRoundsPerDepth = 3;
// On a large problem even the first rounds are long. So a round's walk takes at most the first
// number of kicks, and a search ends after the second, though an end gets a few rounds anyway. Each
// depth multiplies both.
constexpr double kMostWalkKicks = 25'000;
constexpr double kMostJobKicks = 800'000;
constexpr double kKicksPerDepth = 5;
constexpr std::uint64_t kLeastEndRounds = 3;
// It ends sooner at this gap: for an end relative to its value; otherwise relative to what the
// search could gain, or to the front's range. Each depth takes a share of these.
constexpr double kEndGap = 3e-3;
constexpr double kGapToGain = 0.25;
constexpr double kGapToRange = 2e-3;
constexpr double kGapPerDepth = 0.2;
// Up to so many kicks are too few to be worth saving.
constexpr std::uint64_t kFreeKicks = 3000;
// The shares of the time left that one search may take.
constexpr double kEndShare = 0.3;
constexpr double kInnerShare = 0.12;

double blend_of(const Figures& figures, double weight) {
  return std::lerp(figures.cost, figures.congestion, weight);
}

}  // namespace

void Seeder::inherit(const Seeder& earlier, const Arcs& earlier_arcs, const Arcs& arcs) {
  depth_ = earlier.depth_;
  sketch_blends_ = earlier.sketch_blends_;
  solved_ = earlier.solved_;
  trees_ = earlier.trees_;
  if (earlier.policy_.congestion == policy_.congestion && !earlier.proof_.overloaded &&
      earlier.policy_.peak_limit() == policy_.peak_limit()) {
    for (const auto& [weight, prices] : earlier.prices_) {
      prices_[weight] = renamed(prices, earlier_arcs, arcs);
    }
  }
}

void Seeder::take_end(const WarmStart& warm_start, double gap) {
  trees_ = warm_start.trees;
  const double weight = warm_start.congestion_weight;
  const bool blends = !Policy{.objective = warm_start.objective}.minimises_peak() &&
                      warm_start.objective != Objective::kSteered;
  if (blends && gap <= kEndGap && (weight == 0 || weight == 1) && !warm_start.prices.empty()) {
    solved_.emplace(weight, false);
    prices_[weight] = warm_start.prices;
  }
}

void Seeder::begin_sketch(std::size_t blends) {
  begin_sweep(0);
  sketch_blends_ = blends;
}

void Seeder::begin_sweep(int depth) {
  sketch_blends_ = 0;
  depth_ = depth;
  if (has_ends()) {
    std::erase_if(prices_, [&](const auto& entry) { return !solved_.contains(entry.first); });
  }
  solved_.clear();
  job_.reset();
}

bool Seeder::swept(Points front) const {
  return !job_ && has_ends() &&
         (solved_.size() >= (sketching() ? sketch_blends_ : kSeeds) || !widest_gap(front));
}

const Figures& Seeder::best_for(double weight, Points front) const {
  return best_under(policy_.blended(weight), front).figures;
}

std::vector<Individual> Seeder::corners(Points front) const {
  std::vector<Individual> found;
  for (const auto& [weight, gap_empty] : solved_) {
    if (const Individual& best = best_under(policy_.blended(weight), front);
        found.empty() || best.serial != found.back().serial) {
      found.push_back(best);
    }
  }
  return found;
}

// The weight on the cheap side of the widest gap that may still hold a point.
std::optional<double> Seeder::widest_gap(Points front) const {
  if (front.size() < 2) {
    // Ties at either end may still hide a trade.
    return solved_.size() == 2 && !solved_.begin()->second ? std::optional(0.0) : std::nullopt;
  }
  const double weight = weight_between(front.front().figures, front.back().figures);
  std::optional<double> widest;
  double most = 0;
  for (auto left = solved_.begin(), right = std::next(left); right != solved_.end();
       ++left, ++right) {
    const Figures& a = best_for(left->first, front);
    const Figures& b = best_for(right->first, front);
    const double width = std::lerp(b.cost - a.cost, a.congestion - b.congestion, weight);
    if (!left->second && width > most) {
      most = width;
      widest = left->first;
    }
  }
  return widest;
}

PerArc<double> Seeder::prices_near(double weight) const {
  const auto right = prices_.lower_bound(weight);
  if (right == prices_.end() || (right->first > weight && right == prices_.begin())) {
    return {};
  }
  PerArc<double> prices = right->second;
  if (right->first > weight) {
    const auto left = std::prev(right);
    const double share = (weight - left->first) / (right->first - left->first);
    for (const ArcId arc : prices.ids()) {
      prices[arc] = std::lerp(left->second[arc], prices[arc], share);
    }
  }
  return prices;
}

void Seeder::begin_job(Points front, const Deadline& deadline) {
  double left = 0;
  double weight = solved_.contains(0) ? 1 : 0;
  if (has_ends()) {
    left = widest_gap(front).value();
    const double right = solved_.upper_bound(left)->first;
    weight = weight_between(best_for(left, front), best_for(right, front));
    if (std::isnan(weight) || weight <= left || weight >= right) {
      weight = std::midpoint(left, right);
    }
  }
  const Policy policy = policy_.blended(weight);
  const Individual& start = best_under(policy, front);
  const WarmStart warm_start{.arcs = start.assignment->problem().network().arcs(),
                             .objective = policy.objective,
                             .congestion_weight = weight,
                             .prices = prices_near(weight),
                             .trees = trees_};
  const Figures& cheapest = front.front().figures;
  const Figures& calmest = front.back().figures;
  const double share = has_ends() ? kInnerShare : kEndShare;
  job_.emplace(Job{
      .weight = weight,
      .left = left,
      .first_value = blend_of(start.figures, weight),
      .range =
          std::lerp(calmest.cost - cheapest.cost, cheapest.congestion - calmest.congestion, weight),
      .seconds_left = deadline.timed() ? share * deadline.seconds_left() : kInfinity,
      .search = Search(*start.assignment, policy, *team_, random_.next(), warm_start)});
}

bool Seeder::near_enough() const {
  const Search& search = job_->search;
  const Summary summary = search.summary();
  if (search.kicks() < kFreeKicks || !summary.lower_bound ||
      summary.max_utilization > policy_.peak_limit()) {
    return false;
  }
  const double within_reach = search.within_reach().value_or(*summary.lower_bound);
  const double enough = has_ends() ? std::max(kGapToGain * (job_->first_value - within_reach),
                                              kGapToRange * job_->range)
                                   : kEndGap * summary.objective_value;
  return summary.objective_value - within_reach <= enough * std::pow(kGapPerDepth, depth_);
}

bool Seeder::job_done() const {
  const Search& search = job_->search;
  if (search.optimal() || near_enough() ||
      (sketching() && search.figures().max_utilization <= policy_.peak_limit())) {
    return true;
  }
  // The first end goes on for as long as it gains, until it is within the limit or cannot be.
  const Summary summary = search.summary();
  if (solved_.empty() && !search.settled() &&
      (summary.fit == Fit::kNoFitFound || summary.utilization_ceiling == CeilingStatus::kNotMet)) {
    return false;
  }
  if (static_cast<double>(search.kicks()) > kMostJobKicks * std::pow(kKicksPerDepth, depth_) &&
      (has_ends() || search.steps() >= kLeastEndRounds)) {
    return true;
  }
  const int first_rounds = has_ends() ? kInnerRounds : kEndRounds;
  const int rounds =
      (hopeless() && !has_ends() ? kHopelessRounds : first_rounds) + kRoundsPerDepth * depth_;
  return job_->seconds_left <= 0 || search.steps() >= static_cast<std::uint64_t>(rounds);
}

void Seeder::end_job() {
  const Search& search = job_->search;
  // A blend in which nothing beats the two sides of its gap leaves no gap to aim at.
  const bool empty =
      has_ends() && blend_of(search.figures(), job_->weight) >= job_->first_value * (1 - 1e-11);
  if (empty || !solved_.emplace(job_->weight, false).second) {
    solved_[job_->left] = true;
  }
  WarmStart warm_start = search.warm_start();
  if (!warm_start.prices.empty()) {
    prices_[job_->weight] = std::move(warm_start.prices);
  }
  trees_ = std::move(warm_start.trees);
  job_.reset();
}

bool Seeder::step(Points front, Budget& budget, const Search::Observer& observer) {
  if (!job_) {
    begin_job(front, budget.deadline);
  }
  const Clock::time_point start = Clock::now();
  const bool overtime = job_->seconds_left <= 0;
  const auto granted = std::min(
      budget.kicks, static_cast<std::uint64_t>(kMostWalkKicks * std::pow(kKicksPerDepth, depth_)));
  Budget own{overtime ? budget.deadline : budget.deadline.within(job_->seconds_left), granted};
  std::uint64_t spared = 0;
  job_->search.step(own, [&](const Assignment& candidate) {
    observer(candidate);
    spared += near_enough() ? std::exchange(own.kicks, 0) : 0;
  });
  budget.take(granted - own.kicks - spared);
  job_->seconds_left -= seconds_since(start);
  proof_.overloaded = proof_.overloaded || job_->search.proof().overloaded;
  proof_.least_peak = std::max(proof_.least_peak, job_->search.proof().least_peak);
  if (!job_done()) {
    return false;
  }
  end_job();
  return true;
}

}  // namespace fluxo
