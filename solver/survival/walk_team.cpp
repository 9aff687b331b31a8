#include "solver/survival/walk_team.h"

#include <array>

namespace fluxo {
namespace {

constexpr std::uint64_t kKicksPerRound = 2000;
// All walks together hold at most this many cases, unless there is only one walk.
constexpr std::size_t kMostTeamCases = 20'000'000;
// A walk's sums have drifted by less than this share.
constexpr double kWalkRounding = 2e-12;
constexpr double kWalkExcessRounding = 1e-10;

}  // namespace

double gain(const SurvivalProblem& problem, const Standing& a, const Standing& b) {
  const Policy& policy = problem.policy;
  const double enough = policy.objective == Objective::kWorstUtilization
                            ? 0
                            : policy.failure_ceiling.value_or(0) * kFitRatio;
  const auto concerns = [&](const Standing& standing) {
    return std::array{standing.overloaded ? 1.0 : 0.0,
                      static_cast<double>(standing.unprotected),
                      std::max(standing.worst, enough),
                      standing.excess,
                      policy.minimises_peak() ? standing.peak : 0,
                      standing.value,
                      standing.backups};
  };
  constexpr std::array kRoundings{0.0,           0.0,           kWalkRounding, kWalkExcessRounding,
                                  kWalkRounding, kWalkRounding, kWalkRounding};
  const auto ours = concerns(a);
  const auto theirs = concerns(b);
  for (std::size_t i = 0; i < ours.size(); ++i) {
    if (const double larger = std::max(ours[i], theirs[i]);
        std::abs(ours[i] - theirs[i]) > kRoundings[i] * larger) {
      return (theirs[i] - ours[i]) / larger;
    }
  }
  return 0;
}

void WalkTeam::Member::note() {
  if (const Standing standing = walk.standing(); gain(*problem_, standing, best) > 0) {
    best = standing;
    walk.keep();
  }
}

bool WalkTeam::Member::cool(Budget& budget) {
  while (!walk.table().hot_arcs().empty() && take_kick(budget)) {
    if (walk.kick()) {
      note();
    }
  }
  return walk.table().hot_arcs().empty();
}

void WalkTeam::Member::roam(Budget& budget) {
  while (take_kick(budget)) {
    if (walk.kick()) {
      note();
    }
  }
}

std::size_t WalkTeam::size_for(const SurvivalProblem& problem, const Team& team) {
  const SingleFailures* failures = problem.graph().failures();
  const std::size_t cases =
      problem.graph().arc_count() * (failures != nullptr ? failures->size() : 1);
  return std::clamp<std::size_t>(kMostTeamCases / (cases + 1), 1, team.size());
}

WalkTeam::WalkTeam(const SurvivalProblem& problem, Team& team, std::uint64_t seed)
    : problem_(&problem), team_(&team) {
  Random random(seed);
  while (members_.size() < size_for(problem, team)) {
    members_.emplace_back(problem, random.fork());
  }
}

void WalkTeam::round(Budget& budget, const std::function<void(Member&, Budget&)>& work) {
  const std::uint64_t kicks = budget.take(kKicksPerRound);
  team_->for_each(members_.size(), [&](std::size_t i, std::size_t) {
    Budget own{budget.deadline, kicks};
    work(members_[i], own);
  });
  share_the_best();
}

void WalkTeam::alone(const std::function<void(Member&)>& work) {
  work(members_[leader_]);
  share_the_best();
}

void WalkTeam::share_the_best() {
  for (std::size_t i = 0; i < members_.size(); ++i) {
    leader_ = gain(*problem_, members_[i].best, best()) > 0 ? i : leader_;
  }
  for (Member& member : members_) {
    if (gain(*problem_, best(), member.best) > 0) {
      member.walk.go_to(leader().walk.kept());
      member.best = best();
    }
  }
}

void WalkTeam::restart() {
  team_->for_each(members_.size(), [&](std::size_t i, std::size_t) {
    Member& member = members_[i];
    member.walk.go_to_kept();
    member.walk.table().relax_weights(1);
    member.best = member.walk.standing();
  });
}

}  // namespace fluxo
