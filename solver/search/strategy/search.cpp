#include "solver/search/strategy/search.h"

#include <algorithm>
#include <utility>

#include "solver/search/strategy/exhaustive.h"

namespace fluxo {
namespace {

// By then the best so far prunes well, and the ordinary bound is known.
constexpr std::uint64_t kExhaustiveStep = 2;

// Rounds for the least overload start after so many steps, and give way after so many without a
// gain. Their hop price keeps room free for others.
constexpr std::uint64_t kStepsBeforeFitting = 3;
constexpr int kFitMisses = 3;
constexpr double kFitHopPrice = 0.003;

// The later concerns get the rest of a step's time. While the hot arcs may yet be avoided, they get
// a round only once in so many steps.
constexpr double kFirstConcernsShare = 0.7;
constexpr std::uint64_t kStepsPerDoubtfulRound = 5;

// A higher peak seldom outlasts a round's relief if the traffic fits.
constexpr double kStubbornPeak = 1.05;

// Once max_steered is in the way, only one step in so many ignores it.
constexpr std::uint64_t kStepsPerUncappedRound = 4;

// The share of the gap that a round tries to close. It shrinks after each miss, and starts again.
constexpr double kFirstAmbition = 0.5;
constexpr double kLeastAmbition = 1e-4;

Policy without_congestion_ceiling(Policy policy) {
  policy.congestion_ceiling.reset();
  return policy;
}

}  // namespace

Search::Search(const Assignment& start, const Policy& policy, Team& team, std::uint64_t seed,
               const WarmStart& warm_start)
    : policy_(without_congestion_ceiling(policy)),
      team_(&team),
      random_(seed),
      scale_(search_scale(start, policy_)),
      incumbent_(start, policy_),
      prover_(policy_, start.problem()),
      patience_(figures()),
      warm_trees_(warm_start.trees),
      peak_ambition_(kFirstAmbition),
      later_(policy, team, Random(seed).fork().fork()) {
  const Problem& problem = start.problem();
  const bool warm = warm_start.objective == policy_.objective &&
                    warm_start.congestion_weight == policy_.congestion_weight();
  if (warm) {
    warm_prices_ = renamed(warm_start.prices, warm_start.arcs, problem.network().arcs());
    warm_peak_prices_ = renamed(warm_start.peak_prices, warm_start.arcs, problem.network().arcs());
  }
}

// Those of a small problem are not worth copying.
std::shared_ptr<const ForestShapes> Search::trees() const {
  const GoalSearch* search = main_ ? main_.get() : peak_.get();
  return search != nullptr && search->relaxation().bound() && is_large(best().problem())
             ? std::make_shared<const ForestShapes>(search->relaxation().forest().shapes())
             : warm_trees_;
}

std::unique_ptr<GoalSearch> Search::new_search(const Goal& goal, Aim aim,
                                               const PerArc<double>& prices) {
  auto search = std::make_unique<GoalSearch>(best(), goal, aim, *team_, random_.fork());
  search->relaxation().resume(prices);
  if (warm_trees_) {
    search->relaxation().forest().resume(*warm_trees_);
  }
  return search;
}

WarmStart Search::warm_start() const {
  return {.arcs = best().problem().network().arcs(),
          .objective = policy_.objective,
          .congestion_weight = policy_.congestion_weight(),
          .prices = main_ ? main_->relaxation().prices() : warm_prices_,
          .peak_prices = peak_ ? peak_->relaxation().prices() : warm_peak_prices_,
          .trees = trees()};
}

PerArc<double> Search::prices() const {
  if (!policy_.minimises_peak()) {
    return main_ ? main_->relaxation().prices() : PerArc<double>();
  }
  if (!peak_) {
    return {};
  }
  PerArc<double> prices = peak_->relaxation().prices();
  const double supply = peak_->relaxation().supply(prices);
  for (double& price : prices) {
    price = supply > 0 ? price / supply : 0;
  }
  return prices;
}

void Search::offer(const Assignment& candidate) {
  if (incumbent_.offer(candidate, policy_, *team_)) {
    patience_.note(policy_, figures(), {steps_, kicks()});
  }
}

void Search::step(Budget& budget, const Observer& observer) {
  step_locally(budget, observer);
  if (steps_ != kExhaustiveStep || optimal()) {
    return;
  }
  if (const std::optional<Assignment> optimum = solve_exhaustively(best(), policy_)) {
    offer(*optimum);
    if (!best().problem().may_split()) {
      prover_.note_optimum(figures());
    }
    if (observer) {
      observer(best());
    }
  }
}

void Search::prove(const Deadline& deadline) {
  if (main_) {
    prover_.bound_by_packing(*main_, figures(), kicks(), *team_, deadline);
    note_bounds();
  }
}

void Search::step_locally(Budget& budget, const Observer& observer) {
  if (optimal()) {
    return;
  }
  ++steps_;
  const std::size_t steered_before = figures().steered;
  // A gain in the first concerns may undo the later ones, so those must get their turn in time.
  const bool reserve = later_.matter(figures()) && later_concerns_pressing();
  const Deadline deadline =
      std::exchange(budget.deadline, budget.deadline.share(reserve ? kFirstConcernsShare : 1));
  step_first_concerns({budget, observer});
  budget.deadline = deadline;
  if (later_.matter(figures())) {
    step_later_concerns({budget, observer});
  }
  const bool steering_rests = figures().steered == steered_before || optimal();
  if (scale_.spares_steering() && steering_rests && figures() != with_best_lists_) {
    show(with_better_lists(best(), policy_, budget.deadline), {budget, observer});
    with_best_lists_ = figures();
  }
}

void Search::step_first_concerns(const Round& round) {
  const bool early = steps_ <= kStepsBeforeFitting;
  const bool hopeful = early && !ceiling_unreachable();
  const bool cap_matters = policy_.objective != Objective::kSteered || misses_ceiling();
  if (capped_ && cap_matters && steps_ % kStepsPerUncappedRound != 0) {
    capped_->round(best(), proof().least_peak, round.budget,
                   [&](const Assignment& candidate) { show_with_less_steering(candidate, round); });
  } else if (policy_.minimises_peak() || (figures().fits() && misses_ceiling() && !hopeful)) {
    step_peak(round);
  } else if (!figures().fits() && !proof().overloaded && !early) {
    step_unfit(round);
  } else {
    step_sum(figures().fits() || hopeful ? policy_.peak_limit() : kFitRatio, round);
  }
  if (misses_ceiling() && !(figures().fits() ? ceiling_unreachable() : proof().overloaded)) {
    prover_.bound_peak(main_.get(), best(), round.budget.deadline);
    note_bounds();
  }
}

// While an overload may yet go, all effort is better spent on that, unless it hides a ceiling.
bool Search::later_concerns_pressing() const {
  return policy_.objective == Objective::kBalance || ceiling_unreachable() ||
         (policy_.utilization_ceiling && steps_ > kStepsBeforeFitting);
}

// A short search cannot wait for the proof, so in the first steps a high peak counts as one. On a
// large problem, that guess would cost too much when it is wrong.
bool Search::overload_will_stay() const {
  return proof().overloaded ||
         (steps_ <= kStepsBeforeFitting && figures().max_utilization > kStubbornPeak &&
          !is_large(best().problem()));
}

void Search::step_later_concerns(const Round& round) {
  const bool turn = policy_.objective == Objective::kBalance || ceiling_unreachable() ||
                    steps_ % kStepsPerDoubtfulRound == 0;
  const auto offer = [&](const Assignment& candidate) {
    show_with_less_steering(candidate, round);
  };
  // Single moves come second. They take dear detours, which stay unless the peak falls further.
  if (main_ && overload_will_stay()) {
    later_.spread(best(), main_->relaxation().prices(),
                  round.budget.deadline.share(policy_.utilization_ceiling ? 0.5 : 1), offer);
  }
  if (turn || later_concerns_pressing()) {
    later_.descend(best(), round.budget.deadline, offer);
  }
  if (turn) {
    later_.round(best(), round.budget, offer);
  }
}

void Search::show(const Assignment& candidate, const Round& round) {
  offer(candidate);
  if (round.observer) {
    note_bounds();
    round.observer(candidate);
  }
}

void Search::show_with_less_steering(const Assignment& candidate, const Round& round) {
  if (candidate.steered() == 0) {
    show(candidate, round);
    return;
  }
  const Assignment spare = with_less_steering(candidate, policy_);
  if (!capped_ && policy_.max_steered && candidate.steered() > *policy_.max_steered) {
    capped_.emplace(policy_, *team_, random_.fork());
  }
  show(spare, round);
}

void Search::run(GoalSearch& search, const Round& round) {
  const double weight = policy_.congestion_weight();
  if (round.observer && search.aim() == Aim::kGoal && weight > 0 && weight < 1) {
    search.collect_trade_offs();
  }
  // Steering that is taken back fills arcs up to the peak, which makes that harder to lower.
  const bool for_peak = search.aim() == Aim::kPeak || search.aim() == Aim::kLeastExcess;
  if (!for_peak && best().steered() > 0) {
    offer(with_less_steering(best(), policy_));
  }
  search.round(best(), round.budget, [&](const Assignment& candidate) {
    for_peak&& candidate.steered() <= policy_.max_steered.value_or(candidate.steered())
        ? show(candidate, round)
        : show_with_less_steering(candidate, round);
  });
  note_bounds();
}

GoalSearch& Search::main_search(const Goal& goal, Aim aim) {
  if (main_ && (aim != main_->aim() || goal.limit > main_->goal().limit)) {
    // Prices for a limit that was out of reach are far too high.
    const bool same_limit = goal.limit == main_->goal().limit;
    warm_prices_ = same_limit ? main_->relaxation().prices() : PerArc<double>();
    past_kicks_ += main_->kicks();
    main_.reset();
  }
  if (!main_) {
    main_ = new_search(goal, aim, warm_prices_);
  }
  main_->set_goal(goal);
  return *main_;
}

void Search::note_bounds() {
  prover_.note_bounds(main_.get(), {peak_.get(), fit_.get()});
}

void Search::step_sum(double limit, const Round& round) {
  const Problem& problem = best().problem();
  // The charges for narrow arcs would count unavoidable overload twice.
  const bool too_narrow = proof().overloaded && !problem.graph().steers() &&
                          problem.largest_volume() > limit * problem.smallest_capacity();
  const Goal goal = blend_goal(policy_.congestion, policy_.congestion_weight(), scale_, limit);
  GoalSearch& search = main_search(goal, too_narrow ? Aim::kOverloadedGoal : Aim::kGoal);
  run(search, round);
  prover_.bound_without_steering(search, round.budget.deadline);
  prover_.bound_without_limit(search, figures(), round.budget.deadline);
  note_bounds();
}

// The objective crowds the cheap arcs, which can keep a hard problem from fitting. So rounds that
// ignore it go on for as long as they gain, and take turns with the others when they do not.
void Search::step_unfit(const Round& round) {
  const double overload = figures().overload;
  const bool fitting = fit_misses_ < kFitMisses;
  if (fitting) {
    if (!fit_) {
      const Goal goal = peak_goal(kFitRatio * (1 - 1e-12), kFitHopPrice);
      fit_ = std::make_unique<GoalSearch>(best(), goal, Aim::kLeastExcess, *team_, random_.fork());
    }
    run(*fit_, round);
  } else {
    step_sum(kFitRatio, round);
  }
  const bool gained = figures().overload < overload;
  if (fitting) {
    fit_misses_ = gained ? 0 : fit_misses_ + 1;
  } else if (!gained) {
    fit_misses_ = kFitMisses - 1;
  }
}

// Takes turns at lowering the peak, and at the next concern within the best peak.
void Search::step_peak(const Round& round) {
  const double peak = figures().max_utilization;
  const bool peak_open = proof().least_peak < peak * (1 - kClosedGap);
  // Ties are not worth breaking at a peak that is about to fall.
  const bool peak_first =
      !peak_ || (!main_ && steps_ < Patience::kRounds && !peak_->relaxed(best()));
  if (peak_open && (steps_ % 2 == 1 || peak_first)) {
    lower_peak(round);
  } else if (policy_.objective == Objective::kMaxUtilization) {
    run(main_search(within_peak_goal(peak, scale_), Aim::kGoal), round);
  } else if (!policy_.minimises_peak()) {
    step_sum(std::min(limit_at(peak), kFitRatio), round);
  }
}

void Search::lower_peak(const Round& round) {
  if (!peak_) {
    peak_ = new_search(peak_goal(kFitRatio), Aim::kPeak, warm_peak_prices_);
  }
  const double peak = figures().max_utilization;
  const double enough = policy_.minimises_peak() ? 0 : policy_.peak_limit() * (1 - 1e-12);
  const double aim = std::max(enough, peak - peak_ambition_ * (peak - proof().least_peak));
  peak_->set_goal(peak_goal(aim, 0));
  run(*peak_, round);
  prover_.bound_by_widths(best(), round.budget.deadline);
  if (figures().max_utilization <= aim || peak_ambition_ <= kLeastAmbition) {
    peak_ambition_ = kFirstAmbition;
  } else if (peak_->relaxed(best())) {
    peak_ambition_ = peak_ambition_ < 0.1 ? kLeastAmbition : peak_ambition_ / 3;
  }
}

bool Search::may_beat(const Figures& other, double min_gain) const {
  return prover_.may_beat(other, min_gain, main_.get());
}

std::optional<double> Search::within_reach() const {
  const Summary now = summary();
  return now.lower_bound && scale_.steer_price > 0
             ? now.objective_value * (1 - prover_.gap(figures(), main_.get()))
             : now.lower_bound;
}

bool Search::optimal() const {
  return !may_beat(figures(), 0);
}

bool Search::bound_settled() const {
  const std::unique_ptr<GoalSearch>& bounding = policy_.minimises_peak() ? peak_ : main_;
  return optimal() || (bounding && bounding->relaxed(best())) ||
         summary().gap().value_or(1) < policy_.min_gain;
}

std::uint64_t Search::kicks() const {
  return past_kicks_ + (main_ ? main_->kicks() : 0) + (fit_ ? fit_->kicks() : 0) +
         (peak_ ? peak_->kicks() : 0) + later_.kicks() + (capped_ ? capped_->kicks() : 0);
}

bool Search::settled() const {
  const std::size_t choices = std::max(main_ ? main_->choices() : 0, peak_ ? peak_->choices() : 0);
  const double gap =
      !misses_ceiling() && !policy_.minimises_peak() ? prover_.gap(figures(), main_.get()) : 1;
  return optimal() || patience_.spent({steps_, kicks()},
                                      {choices, gap, (peak_ ? 2U : 1U) + (capped_ ? 2U : 0U)});
}

}  // namespace fluxo
