#include "solver/search/search.h"

#include <algorithm>
#include <utility>

#include "solver/bound/bottleneck.h"
#include "solver/search/exhaustive.h"

namespace fluxo {
namespace {

// A gap below this is closed: the fit tolerance alone leaves one of about 1e-9.
constexpr double kClosedGap = 1e-8;

// The search has settled once it has gone without this relative gain for so many rounds, and for so
// many kicks per commodity with a choice.
constexpr double kNotableGain = 1e-4;
constexpr std::uint64_t kPatienceRounds = 6;
constexpr std::uint64_t kPatienceKicks = 1500;
constexpr std::uint64_t kMostPatienceKicks = 1'000'000;

// By then the best so far prunes well, and the ordinary bound is known.
constexpr std::uint64_t kExhaustiveStep = 2;

// Rounds for the least overload start after so many steps, and give way after so many without a
// gain. Their hop price keeps room free for others.
constexpr std::uint64_t kStepsBeforeFitting = 3;
constexpr int kFitMisses = 3;
constexpr double kFitHopPrice = 0.003;

// The peak's goal has no cost. This slope makes short paths win among arcs that have no price.
constexpr double kHopPrice = 1e-9;
// Far above the peak's prices, which average 1.
constexpr double kPeakExcessPrice = 1e9;
// The share of the gap that a round tries to close. It shrinks after each miss, and starts again.
constexpr double kFirstAmbition = 0.5;
constexpr double kLeastAmbition = 1e-4;

PerArc<double> renamed(const PerArc<double>& prices, const Arcs& old_arcs, const Arcs& arcs) {
  PerArc<double> result(prices.empty() ? 0 : arcs.slot_count());
  if (!prices.empty()) {
    arcs.for_each([&](ArcId id, const Arc& arc) {
      const std::optional<ArcId> old = old_arcs.find(arc.name);
      result[id] = old ? prices[*old] : 0;
    });
  }
  return result;
}

}  // namespace

Search::Search(const Assignment& start, Policy policy, Team& team, std::uint64_t seed,
               const WarmStart& warm_start)
    : policy_(std::move(policy)),
      team_(&team),
      random_(seed),
      best_(start),
      figures_(start.figures(policy_.congestion)),
      peak_ambition_(kFirstAmbition),
      milestone_(figures_) {
  const Problem& problem = start.problem();
  const bool warm = warm_start.objective == policy_.objective &&
                    warm_start.congestion_weight == policy_.congestion_weight();
  const auto prices = [&](const PerArc<double>& old) {
    return warm ? renamed(old, warm_start.arcs, problem.network().arcs()) : PerArc<double>();
  };
  if (problem.size() == 0) {
    proof_.bound = 0;
  } else if (minimises_peak()) {
    const Goal goal{.curve = {kHopPrice}, .excess_price = kPeakExcessPrice};
    peak_.emplace(start, goal, Aim::kPeak, team, random_.fork());
    peak_->relaxation().resume(prices(warm_start.peak_prices));
    warm_prices_ = prices(warm_start.prices);
  } else {
    main_.emplace(start, sum_goal(), Aim::kGoal, team, random_.fork());
    main_->relaxation().resume(prices(warm_start.prices));
  }
}

Goal Search::sum_goal() const {
  return blend_goal(policy_.congestion, policy_.congestion_weight(),
                    best_.problem().largest_cost());
}

WarmStart Search::warm_start() const {
  return {.arcs = best_.problem().network().arcs(),
          .objective = policy_.objective,
          .congestion_weight = policy_.congestion_weight(),
          .prices = main_ ? main_->relaxation().prices() : warm_prices_,
          .peak_prices = peak_ ? peak_->relaxation().prices() : PerArc<double>()};
}

void Search::offer(const Assignment& candidate) {
  if (!better(policy_, candidate.figures(policy_.congestion), figures_)) {
    return;
  }
  Assignment exact = candidate;
  exact.recount(*team_);
  if (const Figures figures = exact.figures(policy_.congestion);
      better(policy_, figures, figures_)) {
    best_ = std::move(exact);
    figures_ = figures;
  }
}

void Search::step(Budget& budget) {
  step_locally(budget);
  if (steps_ != kExhaustiveStep || optimal()) {
    return;
  }
  if (const std::optional<Assignment> optimum = solve_exhaustively(best_, policy_)) {
    offer(*optimum);
    proof_.overloaded = !figures_.fits();
    proof_.optimum = objective_value(policy_, figures_);
    proof_.optimum_overload = figures_.overload;
    proof_.bound = minimises_peak() ? proof_.optimum : proof_.bound.value_or(0);
  }
}

void Search::step_locally(Budget& budget) {
  if (optimal()) {
    return;
  }
  ++steps_;
  if (minimises_peak()) {
    step_peak(budget);
  } else if (!figures_.fits() && !proof_.overloaded && steps_ > kStepsBeforeFitting) {
    step_unfit(budget);
  } else {
    step_sum(budget);
  }
  if (!figures_.fits() && !proof_.overloaded) {
    prove_overload(budget.deadline);
  }
  if (better(policy_, figures_, milestone_, kNotableGain)) {
    milestone_ = figures_;
    milestone_kicks_ = kicks();
    milestone_step_ = steps_;
  }
}

void Search::step_sum(Budget& budget) {
  if (proof_.overloaded && main_->relaxation().costs().has_narrow_arcs(
                               best_.problem(), best_.problem().largest_volume())) {
    // The charges for narrow arcs count unavoidable overload twice.
    const PerArc<double> prices = main_->relaxation().prices();
    main_.emplace(best_, sum_goal(), Aim::kOverloadedGoal, *team_, random_.fork());
    main_->relaxation().resume(prices);
  }
  Pursuit& pursuit = main_.value();
  Relaxation& relaxation = pursuit.relaxation();
  pursuit.round(best_, budget, [&](const Assignment& candidate) { offer(candidate); });
  const std::optional<double> bound = relaxation.bound();
  if (!bound) {
    return;
  }
  proof_.fitting_bound = *bound;
  proof_.overload_price = relaxation.excess_allowance();
  if (!unlimited_bound_ && (!figures_.fits() || *bound <= 0)) {
    unlimited_bound_ = relaxation.unlimited_bound(budget.deadline);
  }
  proof_.bound = unlimited_bound_.value_or(0);
}

void Search::lower_overload(Budget& budget) {
  if (!fit_) {
    const Goal goal{.curve = {kFitHopPrice},
                    .limit = kFitRatio * (1 - 1e-12),
                    .excess_price = kPeakExcessPrice};
    fit_.emplace(best_, goal, Aim::kLeastExcess, *team_, random_.fork());
  }
  fit_->round(best_, budget, [&](const Assignment& candidate) { offer(candidate); });
  proof_.overloaded = fit_->relaxation().bound().value_or(0) > kFitRatio;
}

// The objective crowds the cheap arcs, which can keep a hard problem from fitting. So rounds that
// ignore it go on for as long as they gain, and take turns with the others when they do not.
void Search::step_unfit(Budget& budget) {
  const double overload = figures_.overload;
  const bool fitting = fit_misses_ < kFitMisses;
  if (fitting) {
    lower_overload(budget);
  } else {
    step_sum(budget);
  }
  const bool gained = figures_.overload < overload;
  if (fitting) {
    fit_misses_ = gained ? 0 : fit_misses_ + 1;
  } else if (!gained) {
    fit_misses_ = kFitMisses - 1;
  }
}

void Search::step_peak(Budget& budget) {
  const double peak = figures_.max_utilization;
  const bool peak_open = !proof_.bound || *proof_.bound < peak * (1 - kClosedGap);
  // Ties are not worth breaking at a peak that is about to fall.
  const bool peak_first = !main_ && steps_ < kPatienceRounds && !peak_->relaxed(best_);
  if (peak_open && (steps_ % 2 == 1 || peak_first)) {
    lower_peak(budget);
    return;
  }
  const Goal goal = within_peak_goal(peak, best_.problem().largest_cost());
  if (!main_) {
    main_.emplace(best_, goal, Aim::kGoal, *team_, random_.fork());
    main_->relaxation().resume(warm_prices_);
  }
  main_->set_goal(goal);
  main_->round(best_, budget, [&](const Assignment& candidate) { offer(candidate); });
}

void Search::lower_peak(Budget& budget) {
  Pursuit& pursuit = peak_.value();
  const double peak = figures_.max_utilization;
  const double aim = peak - peak_ambition_ * (peak - proof_.bound.value_or(0));
  pursuit.set_goal({.limit = aim, .excess_price = kPeakExcessPrice});
  pursuit.round(best_, budget, [&](const Assignment& candidate) { offer(candidate); });
  if (const std::optional<double> bound = pursuit.relaxation().bound()) {
    proof_.bound = std::max(proof_.bound.value_or(0), *bound);
    proof_.overloaded = proof_.overloaded || *bound > kFitRatio;
  }
  if (figures_.max_utilization <= aim || peak_ambition_ <= kLeastAmbition) {
    peak_ambition_ = kFirstAmbition;
  } else if (pursuit.relaxed(best_)) {
    peak_ambition_ = peak_ambition_ < 0.1 ? kLeastAmbition : peak_ambition_ / 3;
  }
}

void Search::prove_overload(const Deadline& deadline) {
  if (!std::exchange(widths_checked_, true) && has_oversized_commodity(best_, deadline)) {
    proof_.overloaded = true;
  } else if (main_ && !minimises_peak()) {
    Relaxation& relaxation = main_->relaxation();
    // The margin covers rounding.
    proof_.overloaded = relaxation.proved_peak(deadline) > kFitRatio + 1e-12;
  }
}

bool Search::may_beat(const Figures& figures, double min_gain) const {
  if (best_.problem().size() == 0) {
    return false;
  }
  if (proof_.optimum) {
    return better(policy_, figures_, figures, min_gain);
  }
  const double share = 1 - std::max(min_gain, kClosedGap);
  const Summary summary = summarize(policy_, figures, proof_);
  if (summary.lower_bound.value_or(-1) < summary.objective_value * share) {
    return true;
  }
  if (!minimises_peak() && figures.fits()) {
    return false;
  }
  // What is left is overload, and the cost that breaks ties at the peak.
  return !figures.fits() || !main_ || main_->relaxation().goal().limit < figures.max_utilization ||
         main_->relaxation().bound().value_or(-1) < figures.cost * share;
}

bool Search::optimal() const {
  return !may_beat(figures_, 0);
}

bool Search::bound_settled() const {
  const std::optional<Pursuit>& bounding = minimises_peak() ? peak_ : main_;
  const std::optional<double> gap = summarize(policy_, figures_, proof_).gap();
  return optimal() || !bounding || bounding->relaxed(best_) || gap.value_or(1) < policy_.min_gain;
}

std::uint64_t Search::kicks() const {
  return (main_ ? main_->kicks() : 0) + (fit_ ? fit_->kicks() : 0) + (peak_ ? peak_->kicks() : 0);
}

bool Search::settled() const {
  const std::size_t choices = std::max(main_ ? main_->choices() : 0, peak_ ? peak_->choices() : 0);
  const std::uint64_t patience = std::min(kPatienceKicks * choices, kMostPatienceKicks);
  return optimal() || (steps_ - milestone_step_ >= kPatienceRounds * (minimises_peak() ? 2 : 1) &&
                       kicks() - milestone_kicks_ >= patience);
}

}  // namespace fluxo
