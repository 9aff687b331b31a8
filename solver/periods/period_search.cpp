#include "solver/periods/period_search.h"

#include <cmath>
#include <deque>

#include "solver/periods/climb.h"
#include "solver/periods/leveller.h"
#include "solver/periods/needless_changes.h"
#include "solver/periods/roamer.h"

namespace fluxo {
namespace {

// Each stage's share of what the earlier ones have left of the budget.
constexpr double kBudgetingShare = 0.2;
constexpr double kEasingShare = 0.2;
constexpr double kPeakLoweringShare = 0.7;
constexpr double kCoolingShare = 0.4;
// Of the time, for all of those and the last. The rest is for taking changes back.
constexpr double kSearchingShare = 0.97;
constexpr int kEasingPasses = 3;
// Each change beyond a budget gets so many kicks to go.
constexpr std::uint64_t kKicksPerExcessChange = 300;

// All walks together hold at most so many ways, unless there is only one walk.
constexpr std::size_t kMostTeamWays = 10'000'000;

// Takes the stages in turn, with a walk for each thread.
class PeriodSearch {
 public:
  PeriodSearch(const Timeline& timeline, const Policy& policy, const Ways& start,
               const PeriodTerms& terms, Team& team)
      : policy_(&policy), terms_(&terms), team_(&team) {
    Random random(terms.seed);
    const std::size_t ways = timeline.size() * timeline.demands().size();
    while (walks_.size() < std::clamp<std::size_t>(kMostTeamWays / (ways + 1), 1, team.size())) {
      walks_.emplace_back(timeline, start, random.fork());
    }
  }

  Ways run(Budget& budget) && {
    const Deadline end = std::exchange(budget.deadline, budget.deadline.share(kSearchingShare));
    budget.lend(kBudgetingShare, [&](Budget& own) { meet_budgets(own); });
    if (policy_->objective == Objective::kBalance) {
      level(Leveller::Aim::kProfile, terms_->least_peak, budget);
    } else {
      lower_peak(budget);
      roam(budget);
    }
    take_back_needless_changes(first(), *policy_, grades(), end);
    return first().table().ways();
  }

 private:
  // Between the stages, all walks have the best ways.
  PeriodWalk& first() { return walks_.front(); }
  Grades grades() const {
    return {std::pow(10.0, -terms_->decimals), policy_->peak_limit(), terms_->least_step};
  }

  void go_to(const Ways& ways) {
    team_->for_each(walks_.size(), [&](std::size_t i, std::size_t) { walks_[i].go_to(ways); });
  }

  void meet_budgets(Budget& budget) {
    PeriodWalk& walk = first();
    std::uint64_t excess = walk.table().excess_changes();
    if (excess == 0) {
      return;
    }
    budget.kicks = std::min(budget.kicks, kKicksPerExcessChange * excess);
    walk.begin(0, true);
    while (!walk.cool() && take_kick(budget)) {
      if (walk.kick() && walk.table().excess_changes() < excess) {
        excess = walk.table().excess_changes();
        walk.keep();
      }
    }
    walk.go_back();
    go_to(Ways(walk.table().ways()));
  }

  template <class Climber>
  void climb(std::deque<Climber>& climbers, bool may_settle, Budget& budget) {
    go_to(Climb(climbers, *team_).run(may_settle, budget, [&](const Timetable& best) {
      if (terms_->on_progress) {
        terms_->on_progress(best.merit(*policy_).figures);
      }
    }));
  }

  void level(Leveller::Aim aim, double enough, Budget& budget) {
    std::deque<Leveller> levellers;
    for (PeriodWalk& walk : walks_) {
      levellers.emplace_back(walk, grades(), aim, enough);
    }
    // Easing heeds no cost, and so is only for an objective that does not either.
    budget.lend(policy_->minimises_peak() ? kEasingShare : 0, [&](Budget& share) {
      team_->for_each(levellers.size(), [&](std::size_t i, std::size_t) {
        Budget own = share;
        for (int pass = 0; pass < kEasingPasses && !levellers[i].done(); ++pass) {
          levellers[i].ease(own);
        }
      });
    });
    climb(levellers, terms_->stop_when_settled || !policy_->minimises_peak(), budget);
  }

  // A lower peak may come with more overload elsewhere, and is then of no use.
  void lower_peak(Budget& budget) {
    const Ways start = first().table().ways();
    const Merit before = first().table().merit(*policy_);
    const bool minimises = policy_->minimises_peak();
    if (!minimises && before.figures.hot_arcs == 0) {
      return;
    }
    const double enough = std::max(terms_->least_peak, minimises ? 0 : policy_->peak_limit());
    budget.lend(minimises ? kPeakLoweringShare : kCoolingShare,
                [&](Budget& own) { level(Leveller::Aim::kPeak, enough, own); });
    if (better(*policy_, before, first().table().merit(*policy_))) {
      go_to(start);
    }
  }

  void roam(Budget& budget) {
    std::deque<Roamer> roamers;
    for (PeriodWalk& walk : walks_) {
      roamers.emplace_back(walk, *policy_);
    }
    climb(roamers, terms_->stop_when_settled, budget);
  }

  const Policy* policy_;
  const PeriodTerms* terms_;
  Team* team_;
  std::deque<PeriodWalk> walks_;
};

}  // namespace

Ways search_periods(const Timeline& timeline, const Policy& policy, const Ways& start,
                    const PeriodTerms& terms, Team& team, Budget budget) {
  if (timeline.cases().size() == 0 || timeline.demands().size() == 0) {
    return start;
  }
  return PeriodSearch(timeline, policy, start, terms, team).run(budget);
}

}  // namespace fluxo
