#include "solver/periods/leveller.h"

#include <cmath>

namespace fluxo {
namespace {

// A utilisation this near to the next grade, as a share of the width, is in that one.
constexpr double kGradeRounding = 1e-6;

// An attempt gets so many kicks, and this share of those that have failed on its case.
constexpr double kLeastAttempt = 20;
constexpr double kAttemptGrowth = 0.5;
constexpr double kLongestAttempt = 20'000;
// A rank's share of the kicks falls with this power of its distance from a rank above the first.
constexpr double kRankPower = 3;
constexpr double kRankOffset = 15;
// It also falls with this power of the kicks that have failed on its case.
constexpr double kStalePower = 0.3;
// An attempt ends once so many kicks in a row have moved nothing, and so many more for each demand
// in the case. Its case then counts as so many times more stale.
constexpr double kStuckKicks = 150;
constexpr double kStuckKicksPerUser = 3;
constexpr double kStuckFactor = 10;
// A change costs a little, so that the budget is left for those that need it.
constexpr double kLevellingToll = 5e-4;
// Gains below so many ranks go on for very long, and do not show that it is getting anywhere.
constexpr std::size_t kNotableRanks = 30;
// Easing keeps all cases below this rank's grade, unless they are above it already. It sets the
// limits afresh after so many demands.
constexpr std::size_t kEasedRank = 20;
constexpr std::size_t kEasedAtOnce = 50;

double delay_of(std::size_t rank) {
  return std::pow(1 + static_cast<double>(rank) / kRankOffset, kRankPower);
}

}  // namespace

double Grades::top(double utilization) const {
  const double top =
      (std::floor(utilization / width + kGradeRounding) + 1 - 2 * kGradeRounding) * width;
  if (utilization > kFitRatio) {
    return top;
  }
  return std::min(top, utilization <= ceiling ? ceiling : kFitRatio);
}

double Grades::below(double utilization) const {
  const double below =
      (std::floor(utilization * (1 - least_step) / width + kGradeRounding) - 2 * kGradeRounding) *
      width;
  if (utilization <= ceiling) {
    return below;
  }
  return std::max(below, utilization > kFitRatio ? kFitRatio : ceiling);
}

Leveller::Leveller(PeriodWalk& walk, Grades grades, Aim aim, double enough)
    : walk_(&walk), scale_(grades), aim_(aim), enough_(grades.top(enough)) {
  const Timeline& timeline = walk.table().timeline();
  for (const CaseId id : timeline.cases()) {
    scales_.push_back(timeline.capacity(id) > 0 ? 1 / timeline.capacity(id) : 0);
    due_.push_back(kLeastAttempt * delay_of(ranking_.size()));
    ranking_.push_back(id);
  }
  grades_.resize(scales_.size());
  failures_.resize(scales_.size());
  review();
}

void Leveller::review() {
  std::vector<CaseId> changed;
  std::erase_if(ranking_, [&](CaseId id) {
    const double grade = scale_.top(utilization(id, walk_->table().kept_load(id)));
    if (std::exchange(grades_[id], grade) == grade) {
      return false;
    }
    changed.push_back(id);
    failures_[id] = 0;
    return true;
  });
  const auto place = [&](CaseId id) { return std::pair(-grades_[id], id); };
  std::ranges::sort(changed, {}, place);
  const auto first_changed = ranking_.insert(ranking_.end(), changed.begin(), changed.end());
  std::ranges::inplace_merge(ranking_, first_changed, {}, place);
  for (const CaseId id : changed) {
    const auto rank = static_cast<std::size_t>(
        std::ranges::lower_bound(ranking_, place(id), {}, place) - ranking_.begin());
    due_[rank] = std::min(due_[rank], now_ + kLeastAttempt * delay_of(rank));
  }
}

std::vector<double> Leveller::score() const {
  std::vector<double> grades(ranking_.size());
  std::ranges::transform(ranking_, grades.begin(), [&](CaseId id) { return grades_[id]; });
  return grades;
}

// When each rank that it may work on is due. Nothing is below the first grade.
std::span<const double> Leveller::open_ranks() const {
  const double peak = grades_[ranking_.front()];
  const auto open = [&](CaseId id) {
    return grades_[id] > scale_.top(0) &&
           (aim_ == Aim::kProfile || (grades_[id] == peak && peak > enough_));
  };
  const auto end =
      static_cast<std::size_t>(std::ranges::partition_point(ranking_, open) - ranking_.begin());
  return std::span(due_).first(end).subspan(end > 0 && peak <= enough_ ? 1 : 0);
}

void Leveller::set_limits(double floor) {
  walk_->prices().drop_goal();
  for (const CaseId id : grades_.ids()) {
    walk_->prices().set_limit(id, std::max(grades_[id], floor));
  }
}

// The cases that are not touched are the same in both profiles, and decide nothing.
bool Leveller::gains_above(double floor) {
  const Timetable& table = walk_->table();
  before_.clear();
  after_.clear();
  for (const CaseId id : table.touched()) {
    if (grades_[id] > floor) {
      before_.push_back(grades_[id]);
    }
    if (const double now = utilization(id, table.load(id)); now > floor) {
      after_.push_back(scale_.top(now));
    }
  }
  std::ranges::sort(before_, std::greater<>());
  std::ranges::sort(after_, std::greater<>());
  return after_ < before_;
}

bool Leveller::attempt(std::size_t rank, Budget& budget) {
  const CaseId id = ranking_[rank];
  const double target = scale_.below(utilization(id, walk_->table().load(id)));
  set_limits(target);
  walk_->prices().set_limit(id, target);
  walk_->begin(kLevellingToll);
  const double effort = std::min(kLongestAttempt, kLeastAttempt + kAttemptGrowth * failures_[id]);
  const double patience =
      kStuckKicks + kStuckKicksPerUser * static_cast<double>(walk_->table().users(id).size());
  double kicks = 1;
  double still = 0;
  bool gains = false;
  for (; !gains && kicks <= effort && still < patience && !walk_->cool() && take_kick(budget);
       ++kicks) {
    still = walk_->kick() ? 0 : still + 1;
    gains = still == 0 && walk_->within_budgets() && gains_above(target);
  }
  failures_[id] += still < patience ? kicks : kStuckFactor * kicks;
  now_ = due_[rank];
  due_[rank] += kicks * delay_of(rank) *
                std::pow(1 + (gains ? 0 : failures_[id] / kLeastAttempt), kStalePower);
  gains ? walk_->keep() : walk_->go_back();
  if (gains) {
    review();
  }
  return gains;
}

bool Leveller::run(Budget& budget) {
  bool gained = false;
  while (!budget.exhausted() && !done()) {
    const auto rank =
        static_cast<std::size_t>(&*std::ranges::min_element(open_ranks()) - due_.data());
    gained = (attempt(rank, budget) && rank < kNotableRanks) || gained;
    budget.take(1);
  }
  return gained;
}

void Leveller::ease(Budget& budget) {
  const Timeline& timeline = walk_->table().timeline();
  std::vector<DemandId> demands;
  for (const DemandId demand : timeline.demands()) {
    demands.push_back(demand);
  }
  walk_->random().shuffle(demands);
  for (std::size_t first = 0; first < demands.size() && !budget.exhausted();
       first += kEasedAtOnce) {
    set_limits(grades_[ranking_[std::min(kEasedRank, ranking_.size() - 1)]]);
    walk_->begin(kLevellingToll);
    for (std::size_t i = first;
         i < std::min(first + kEasedAtOnce, demands.size()) && take_kick(budget); ++i) {
      walk_->offer(demands[i], walk_->random().below(timeline.size()));
    }
    walk_->cool() ? walk_->keep() : walk_->go_back();
    review();
  }
}

}  // namespace fluxo
