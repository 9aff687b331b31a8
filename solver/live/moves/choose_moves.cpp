#include "solver/live/moves/choose_moves.h"

#include <algorithm>

#include "solver/live/moves/move_chooser.h"
#include "solver/live/rollout/safe_moves.h"
#include "solver/search/response/peak_descent.h"
#include "solver/search/strategy/balance_walk.h"

namespace fluxo {
namespace {

// Under noise, it is enough to come within this share of the noise of the target.
constexpr double kNoiseShare = 0.7;

// A limited choice of moves is improved by so many exchanges, but by no more than take this many
// best responses.
constexpr std::size_t kMostExchanges = 60;
constexpr std::size_t kExchangeResponses = 40'000;
// Choices of 1, 2, 4, ... moves are tried for as long as they come to this many commodities in all.
constexpr std::size_t kLadderCommodities = 20'000;
// Weighing each move by all concerns takes a pass over the arcs, for at most so many arcs in all.
constexpr std::size_t kMostWeighedArcs = 1'000'000;
constexpr std::uint64_t kMostPeakSearches = 20'000;
// Where no arc has room, only swaps lower the peak. So many short walks look for them.
constexpr std::size_t kSwapWalks = 24;
constexpr std::uint64_t kSearchesPerSwapWalk = 200;

struct MoveSet {
  Assignment assignment;
  Figures figures;
  std::size_t moves = 0;
};

// Borrows all four.
MoveChooser relief_chooser(const Assignment& current, const Policy& policy,
                           const MoveLimits& limits, const Deadline& deadline) {
  return {current, policy, placement_goal(policy, current.problem().scale(policy)),
          0,       limits, deadline};
}

// Makes choices of moves of several sizes, and keeps the one that gains most after paying for them.
class MoveSelection {
 public:
  MoveSelection(const Assignment& current, const Assignment& target, const Policy& policy,
                double congestion_weight, const MoveLimits& limits, const Deadline& deadline)
      : policy_(&policy),
        limits_(&limits),
        deadline_(&deadline),
        current_{current, current.figures(policy)},
        target_(choice_of(target)),
        weight_(blend_weight(congestion_weight)),
        chooser_(current, policy,
                 ordered_goal(policy, weight_, target_.figures.max_utilization,
                              weight_ == 0 ? problem().scale(policy) : problem().largest_cost()),
                 least_gain(), limits, deadline),
        best_(current_) {}

  Assignment run() && {
    const bool relief_waits = lacks_relief() && relief_cannot_do();
    if (!relief_waits) {
      consider_relief();
    }
    if (!priced() || gain(target_, best_) > least_to_publish()) {
      consider_target();
    }
    if (relief_waits) {
      consider_relief();
    }
    return std::move(best_.assignment);
  }

 private:
  const Problem& problem() const { return current_.assignment.problem(); }
  bool priced() const { return limits_->price > 0 || limits_->noise > 0 || limits_->relief_only; }
  double least_to_publish() const { return std::max(policy_->min_gain, limits_->noise); }
  bool lacks_relief() const { return priced() && best_.figures.hot_arcs > 0; }

  void consider_relief() {
    if (lacks_relief()) {
      consider(choose_relief(current_.assignment, *policy_, *limits_, *deadline_));
    }
  }

  // On a large problem, the search for a few relieving moves keeps an overload waiting. It is in
  // vain if the target is worth its moves even beside those of them that relieve.
  bool relief_cannot_do() const {
    if (problem().size() <= kLadderCommodities || target_.figures.hot_arcs > 0 ||
        limits_->max_moves || limits_->relief_only || problem().graph().steers()) {
      return false;
    }
    Assignment relieving = target_.assignment;
    const MoveLimits only_relief{.relief_only = true};
    relief_chooser(current_.assignment, *policy_, only_relief, *deadline_)
        .drop_idle_moves(relieving);
    const MoveSet relief = choice_of(std::move(relieving));
    return relief.figures.hot_arcs == 0 && pays(target_, relief, least_to_publish());
  }

  void consider_target() {
    const MoveSet whole = without_idle_moves();
    const std::uint64_t most = std::min(whole.moves, limits_->max_moves.value_or(whole.moves));
    std::size_t rungs = priced() ? kLadderCommodities / problem().size() : 0;
    if (priced() && rungs == 0 && too_little_to_sift(whole)) {
      return;
    }
    for (std::uint64_t count = 1; count < most && rungs > 0; count *= 2, --rungs) {
      consider(limited(whole, count, limits_->max_moves ? 0 : kMostExchanges / 2));
      // A larger choice would gain no more than the whole.
      const double more_moves = static_cast<double>(count + 1 - std::min(count, best_.moves));
      if (gain(whole, best_) <= kNoiseShare * limits_->noise ||
          !pays_for(*policy_, *limits_, whole.figures, best_.figures, more_moves)) {
        return;
      }
    }
    if (priced() && policy_->minimises_peak()) {
      consider(peak_lowered());
    }
    Assignment allowed = whole.assignment;
    chooser_.drop_barred_moves(allowed);
    if (most == whole.moves && allowed.differences(whole.assignment).empty()) {
      consider(whole);
    } else {
      consider(limited(whole, limits_->max_moves.value_or(problem().size()), kMostExchanges));
    }
  }

  MoveSet choice_of(Assignment assignment) const {
    assignment.recount();
    Figures figures = assignment.figures(*policy_);
    const std::size_t moves = assignment.differences(current_.assignment).size();
    return {std::move(assignment), std::move(figures), moves};
  }

  double blend_weight(double congestion_weight) const {
    // Until its ceiling is met, congestion is all that counts.
    if (current_.figures.congestion > policy_->congestion_limit()) {
      return 1;
    }
    return policy_->minimises_peak() ? 0 : congestion_weight;
  }

  // The price of a move in the goal's unit.
  double least_gain() const {
    const double value = std::lerp(target_.figures.cost, target_.figures.congestion, weight_);
    return value *
           (policy_->minimises_peak() && weight_ == 0 ? tie_price(limits_->price) : limits_->price);
  }

  double gain(const MoveSet& a, const MoveSet& b) const {
    if (limits_->relief_only && compare_fit(a.figures, b.figures, policy_->peak_limit()) >= 0) {
      return 0;
    }
    return worth(*policy_, a.figures, b.figures, limits_->ties_pay);
  }

  // Whether `a` gains enough over `b` for the moves that it makes besides.
  bool pays(const MoveSet& a, const MoveSet& b, double least = 0) const {
    const double more_moves = static_cast<double>(a.moves) - static_cast<double>(b.moves);
    return gain(a, b) > least && pays_for(*policy_, *limits_, a.figures, b.figures, more_moves);
  }

  // A choice among a large problem's moves takes passes over all its commodities. That is wasted if
  // even all those moves, with no limit in their way, would gain too little to be published.
  bool too_little_to_sift(const MoveSet& whole) const {
    return !policy_->minimises_peak() && !problem().graph().steers() &&
           current_.figures.hot_arcs == 0 && gain(whole, current_) <= policy_->min_gain;
  }

  // The target, less the moves that gain too little.
  MoveSet without_idle_moves() {
    Assignment next = target_.assignment;
    chooser_.drop_idle_moves(next);
    MoveSet pruned = choice_of(std::move(next));
    // The goal trades a minute overload for cost, and knows nothing of the profile.
    return weighed(pays(target_, pruned, 1e-9) ? target_ : pruned);
  }

  // Takes back each move that does not pay by the policy's own figures, of which the peak is no
  // sum.
  MoveSet weighed(MoveSet choice) const {
    const std::size_t arcs = choice.moves * problem().graph().arc_count();
    if (!policy_->minimises_peak() || arcs > kMostWeighedArcs) {
      return choice;
    }
    for (std::size_t before = choice.moves + 1; choice.moves < before && !deadline_->passed();) {
      before = choice.moves;
      for (const CommodityId id : choice.assignment.differences(current_.assignment)) {
        const SmallPath path(choice.assignment[id]);
        choice.assignment.assign(id, current_.assignment[id]);
        Figures without = choice.assignment.figures(*policy_);
        if (pays_for(*policy_, *limits_, choice.figures, without, 1)) {
          choice.assignment.assign(id, path);
        } else {
          choice.figures = std::move(without);
          --choice.moves;
        }
      }
    }
    return choice_of(std::move(choice.assignment));
  }

  // Where demands are many and small, single moves come near the target's peak.
  Assignment peak_lowered() {
    const double peak = target_.figures.max_utilization;
    const Goal goal = within_peak_goal(peak, problem().scale(*policy_));
    Descent descent(problem(), goal);
    Assignment lowered = lower_peak(current_.assignment, peak, goal, descent, *deadline_);
    chooser_.drop_barred_moves(lowered);
    return lowered;
  }

  // The best that it finds with at most so many moves.
  Assignment limited(const MoveSet& whole, std::uint64_t count, std::size_t exchanges) {
    Assignment kept = whole.assignment;
    chooser_.drop_barred_moves(kept);
    chooser_.keep_best_moves(kept, count);
    kept.recount();
    std::vector<Assignment> choices{kept, current_.assignment, kept};
    chooser_.fill_up(choices[0], count);
    chooser_.fill_up(choices[1], count);
    // A goal sums over arcs, so with few moves it may spend them all and leave the peak where it
    // was.
    if (policy_->minimises_peak() || target_.figures.above_ceiling > 0 ||
        current_.figures.above_ceiling > 0) {
      BalanceWalk walk(current_.assignment, Random(1), *deadline_);
      walk.make_best_moves(count, kMostPeakSearches);
      chooser_.drop_barred_moves(choices.emplace_back(walk.assignment()));
    }
    MoveSet best = current_;
    const auto compare = [&](Assignment assignment) {
      if (MoveSet choice = made_safe(choice_of(std::move(assignment))); beats(choice, best)) {
        best = std::move(choice);
      }
    };
    std::ranges::for_each(choices, compare);
    const std::size_t walks = policy_->minimises_peak() && count > 1 ? kSwapWalks : 0;
    for (std::size_t left = std::min(exchanges, walks); left > 0 && !deadline_->passed(); --left) {
      BalanceWalk walk(current_.assignment, random_.fork(), *deadline_);
      walk.make_swaps(count, kSearchesPerSwapWalk);
      Assignment swapped = walk.assignment();
      chooser_.drop_barred_moves(swapped);
      compare(std::move(swapped));
    }
    for (std::size_t left = std::min(exchanges, kExchangeResponses / (2 * problem().size()));
         left > 0 && !deadline_->passed(); --left) {
      Assignment trial = best.assignment;
      chooser_.exchange(trial, whole.assignment, random_);
      chooser_.fill_up(trial, count);
      compare(std::move(trial));
    }
    return std::move(best.assignment);
  }

  MoveSet made_safe(MoveSet choice) {
    if (!limits_->safe) {
      return choice;
    }
    Assignment assignment = choice.assignment;
    drop_unsafe_moves(current_.assignment, assignment);
    if (assignment.differences(choice.assignment).empty()) {
      return choice;
    }
    // Some of the others only made room for those.
    chooser_.drop_idle_moves(assignment);
    drop_unsafe_moves(current_.assignment, assignment);
    MoveSet safe = choice_of(std::move(assignment));
    const bool lesser_harm =
        !current_.figures.fits() && eases_overload(*policy_, choice.figures, safe.figures);
    return lesser_harm ? choice : safe;
  }

  bool beats(const MoveSet& a, const MoveSet& b) const {
    return a.moves < b.moves ? !pays(b, a) : pays(a, b);
  }

  // Moves for the peak take no heed of cost.
  MoveSet cheapened(MoveSet choice) const {
    if (policy_->objective == Objective::kMaxUtilization && limits_->price > 0 && weight_ == 0) {
      const Goal goal =
          ordered_goal(*policy_, 0, choice.figures.max_utilization, problem().scale(*policy_));
      MoveChooser(current_.assignment, *policy_, goal, least_gain(), *limits_, *deadline_)
          .fill_up(choice.assignment,
                   limits_->ties_pay ? limits_->max_moves.value_or(problem().size()) : 0);
      return choice_of(std::move(choice.assignment));
    }
    return choice;
  }

  void consider(Assignment assignment) { consider(choice_of(std::move(assignment))); }

  void consider(MoveSet found) {
    MoveSet choice = made_safe(cheapened(weighed(std::move(found))));
    if (limits_->allows(choice.moves) && beats(choice, best_)) {
      best_ = std::move(choice);
    }
  }

  const Policy* policy_;
  const MoveLimits* limits_;
  const Deadline* deadline_;
  MoveSet current_;
  MoveSet target_;
  double weight_;
  MoveChooser chooser_;
  MoveSet best_;
  Random random_{1};
};

}  // namespace

Assignment choose_moves(const Assignment& current, const Assignment& target, const Policy& policy,
                        double congestion_weight, const MoveLimits& limits,
                        const Deadline& deadline) {
  if (current.problem().size() == 0) {
    return current;
  }
  return MoveSelection(current, target, policy, congestion_weight, limits, deadline).run();
}

Assignment choose_relief(const Assignment& current, const Policy& policy, MoveLimits limits,
                         const Deadline& deadline) {
  limits.relief_only = true;
  Assignment next = current;
  relief_chooser(current, policy, limits, deadline)
      .fill_up(next, limits.max_moves.value_or(current.problem().size()));
  return next;
}

}  // namespace fluxo
