#include "solver/search/strategy/search.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solver/bound/bottleneck.h"
#include "solver/search/strategy/exhaustive.h"

namespace fluxo {
namespace {

// The search has settled once it has gone without this relative gain for so many rounds, and for so
// many kicks per commodity with a choice.
constexpr double kNotableGain = 1e-4;
constexpr std::uint64_t kPatienceRounds = 6;
constexpr std::uint64_t kPatienceKicks = 1500;
constexpr std::uint64_t kMostPatienceKicks = 1'000'000;
// Below this gap there is less to wait for, and the kicks fall in proportion.
constexpr double kFullPatienceGap = 2e-3;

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

// The share of the gap that a round tries to close. It shrinks after each miss, and starts again.
constexpr double kFirstAmbition = 0.5;
constexpr double kLeastAmbition = 1e-4;

}  // namespace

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

Search::Search(const Assignment& start, Policy policy, Team& team, std::uint64_t seed,
               const WarmStart& warm_start)
    : policy_(std::move(policy)),
      team_(&team),
      random_(seed),
      incumbent_(start, policy_),
      peak_ambition_(kFirstAmbition),
      later_(policy_, team, Random(seed).fork().fork()),
      milestone_(figures()) {
  const Problem& problem = start.problem();
  const bool warm = warm_start.objective == policy_.objective &&
                    warm_start.congestion_weight == policy_.congestion_weight();
  if (warm) {
    warm_prices_ = renamed(warm_start.prices, warm_start.arcs, problem.network().arcs());
    warm_peak_prices_ = renamed(warm_start.peak_prices, warm_start.arcs, problem.network().arcs());
  }
  policy_.congestion_ceiling.reset();
  if (problem.size() == 0) {
    proof_.bound = 0;
  }
}

WarmStart Search::warm_start() const {
  return {.arcs = best().problem().network().arcs(),
          .objective = policy_.objective,
          .congestion_weight = policy_.congestion_weight(),
          .prices = main_ ? main_->relaxation().prices() : warm_prices_,
          .peak_prices = peak_ ? peak_->relaxation().prices() : warm_peak_prices_};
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
  if (incumbent_.offer(candidate, policy_, *team_) &&
      better(policy_, figures(), milestone_, kNotableGain)) {
    milestone_ = figures();
    milestone_kicks_ = kicks();
    milestone_step_ = steps_;
  }
}

void Search::step(Budget& budget, const Observer& observer) {
  step_locally(budget, observer);
  if (steps_ != kExhaustiveStep || optimal()) {
    return;
  }
  if (const std::optional<Assignment> optimum = solve_exhaustively(best(), policy_)) {
    offer(*optimum);
    record_optimum(policy_, figures(), proof_);
    exhausted_ = true;
    if (observer) {
      observer(best());
    }
  }
}

void Search::step_locally(Budget& budget, const Observer& observer) {
  if (optimal()) {
    return;
  }
  ++steps_;
  // A gain in the first concerns may undo the later ones, so those must get their turn in time.
  const bool reserve = later_.matter(figures()) && later_concerns_pressing();
  const Deadline deadline =
      std::exchange(budget.deadline, budget.deadline.share(reserve ? kFirstConcernsShare : 1));
  step_first_concerns({budget, observer});
  budget.deadline = deadline;
  if (later_.matter(figures())) {
    step_later_concerns({budget, observer});
  }
}

void Search::step_first_concerns(const Round& round) {
  const bool early = steps_ <= kStepsBeforeFitting;
  const bool hopeful = early && !ceiling_unreachable();
  if (policy_.minimises_peak() || (figures().fits() && misses_ceiling() && !hopeful)) {
    step_peak(round);
  } else if (!figures().fits() && !proof_.overloaded && !early) {
    step_unfit(round);
  } else {
    step_sum(figures().fits() || hopeful ? policy_.peak_limit() : kFitRatio, round);
  }
  if (misses_ceiling() && !(figures().fits() ? ceiling_unreachable() : proof_.overloaded)) {
    prove_peak(round.budget.deadline);
  }
}

// While an overload may yet go, all effort is better spent on that, unless it hides a ceiling.
bool Search::later_concerns_pressing() const {
  return policy_.objective == Objective::kBalance || ceiling_unreachable() ||
         (policy_.utilization_ceiling && steps_ > kStepsBeforeFitting);
}

void Search::step_later_concerns(const Round& round) {
  const bool turn = policy_.objective == Objective::kBalance || ceiling_unreachable() ||
                    steps_ % kStepsPerDoubtfulRound == 0;
  const auto offer = [&](const Assignment& candidate) { show(candidate, round); };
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

void Search::run(GoalSearch& search, const Round& round) {
  const double weight = policy_.congestion_weight();
  if (round.observer && search.aim() == Aim::kGoal && weight > 0 && weight < 1) {
    search.collect_trade_offs();
  }
  search.round(best(), round.budget, [&](const Assignment& candidate) { show(candidate, round); });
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
    main_.emplace(best(), goal, aim, *team_, random_.fork());
    main_->relaxation().resume(warm_prices_);
  }
  main_->set_goal(goal);
  return *main_;
}

void Search::note_bounds() {
  for (const std::optional<GoalSearch>* search : {&peak_, &fit_}) {
    if (*search) {
      proof_.least_peak = std::max(proof_.least_peak, (*search)->relaxation().bound().value_or(0));
    }
  }
  proof_.overloaded = proof_.overloaded || proof_.least_peak > kFitRatio;
  if (policy_.minimises_peak()) {
    proof_.bound = proof_.least_peak > 0 ? std::optional(proof_.least_peak) : std::nullopt;
    return;
  }
  const std::optional<double> bound = main_ ? main_->relaxation().bound() : std::nullopt;
  if (!bound) {
    return;
  }
  proof_.bound = unlimited_bound_.value_or(0);
  if (main_->goal().limit < kFitRatio) {
    proof_.capped = {*bound, main_->goal().limit};
  } else {
    proof_.fitting_bound = *bound;
    proof_.overload_price = main_->relaxation().excess_allowance();
  }
}

void Search::step_sum(double limit, const Round& round) {
  const Problem& problem = best().problem();
  // The charges for narrow arcs would count unavoidable overload twice.
  const bool too_narrow =
      proof_.overloaded && problem.largest_volume() > limit * problem.smallest_capacity();
  const Goal goal =
      blend_goal(policy_.congestion, policy_.congestion_weight(), problem.largest_cost(), limit);
  GoalSearch& search = main_search(goal, too_narrow ? Aim::kOverloadedGoal : Aim::kGoal);
  run(search, round);
  const std::optional<double> bound = search.relaxation().bound();
  if (bound && !unlimited_bound_ && (!figures().fits() || limit < kFitRatio || *bound <= 0)) {
    unlimited_bound_ = search.relaxation().unlimited_bound(round.budget.deadline);
    note_bounds();
  }
}

// The objective crowds the cheap arcs, which can keep a hard problem from fitting. So rounds that
// ignore it go on for as long as they gain, and take turns with the others when they do not.
void Search::step_unfit(const Round& round) {
  const double overload = figures().overload;
  const bool fitting = fit_misses_ < kFitMisses;
  if (fitting) {
    if (!fit_) {
      const Goal goal = peak_goal(kFitRatio * (1 - 1e-12), kFitHopPrice);
      fit_.emplace(best(), goal, Aim::kLeastExcess, *team_, random_.fork());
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
  const bool peak_open = proof_.least_peak < peak * (1 - kClosedGap);
  // Ties are not worth breaking at a peak that is about to fall.
  const bool peak_first = !peak_ || (!main_ && steps_ < kPatienceRounds && !peak_->relaxed(best()));
  if (peak_open && (steps_ % 2 == 1 || peak_first)) {
    lower_peak(round);
  } else if (policy_.objective == Objective::kMaxUtilization) {
    run(main_search(within_peak_goal(peak, best().problem().largest_cost()), Aim::kGoal), round);
  } else if (!policy_.minimises_peak()) {
    step_sum(std::min(limit_at(peak), kFitRatio), round);
  }
}

void Search::lower_peak(const Round& round) {
  if (!peak_) {
    peak_.emplace(best(), peak_goal(kFitRatio), Aim::kPeak, *team_, random_.fork());
    peak_->relaxation().resume(warm_peak_prices_);
  }
  const double peak = figures().max_utilization;
  const double enough = policy_.minimises_peak() ? 0 : policy_.peak_limit() * (1 - 1e-12);
  const double aim = std::max(enough, peak - peak_ambition_ * (peak - proof_.least_peak));
  peak_->set_goal(peak_goal(aim, 0));
  run(*peak_, round);
  if (figures().max_utilization <= aim || peak_ambition_ <= kLeastAmbition) {
    peak_ambition_ = kFirstAmbition;
  } else if (peak_->relaxed(best())) {
    peak_ambition_ = peak_ambition_ < 0.1 ? kLeastAmbition : peak_ambition_ / 3;
  }
}

void Search::prove_peak(const Deadline& deadline) {
  if (!std::exchange(widths_checked_, true)) {
    for (const double limit : {policy_.peak_limit(), kFitRatio}) {
      if (proof_.least_peak <= limit && has_oversized_commodity(best(), limit, deadline)) {
        proof_.least_peak = std::nextafter(limit, kInfinity);
      }
    }
  }
  if (main_ && !policy_.minimises_peak()) {
    // The margin covers rounding.
    const double proved = main_->relaxation().proved_peak(deadline) * (1 - 1e-12);
    proof_.least_peak = std::max(proof_.least_peak, proved);
  }
  note_bounds();
}

bool Search::may_beat(const Figures& other, double min_gain) const {
  if (best().problem().size() == 0) {
    return false;
  }
  if (exhausted_) {
    return better(policy_, figures(), other, min_gain);
  }
  const double share = 1 - std::max(min_gain, kClosedGap);
  const Summary summary = summarize(policy_, other, proof_);
  if (summary.lower_bound.value_or(-1) < summary.objective_value * share) {
    return true;
  }
  // No bound speaks of the later concerns.
  if (other.max_utilization > policy_.peak_limit() || policy_.objective == Objective::kBalance) {
    return true;
  }
  // What is left is the cost that breaks ties at the peak.
  return policy_.minimises_peak() &&
         (!main_ || main_->goal().limit < other.max_utilization ||
          main_->relaxation().bound().value_or(-1) < other.cost * share);
}

bool Search::optimal() const {
  return !may_beat(figures(), 0);
}

bool Search::bound_settled() const {
  const std::optional<GoalSearch>& bounding = policy_.minimises_peak() ? peak_ : main_;
  return optimal() || (bounding && bounding->relaxed(best())) ||
         summary().gap().value_or(1) < policy_.min_gain;
}

std::uint64_t Search::kicks() const {
  return past_kicks_ + (main_ ? main_->kicks() : 0) + (fit_ ? fit_->kicks() : 0) +
         (peak_ ? peak_->kicks() : 0) + later_.kicks();
}

bool Search::settled() const {
  const std::size_t choices = std::max(main_ ? main_->choices() : 0, peak_ ? peak_->choices() : 0);
  const double gap =
      !misses_ceiling() && !policy_.minimises_peak() ? summary().gap().value_or(1) : 1;
  const auto patience = static_cast<std::uint64_t>(
      std::clamp(gap / kFullPatienceGap, 0.0, 1.0) *
      static_cast<double>(std::min(kPatienceKicks * choices, kMostPatienceKicks)));
  return optimal() || (steps_ - milestone_step_ >= kPatienceRounds * (peak_ ? 2 : 1) &&
                       kicks() - milestone_kicks_ >= patience);
}

}  // namespace fluxo
