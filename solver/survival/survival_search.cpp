#include "solver/survival/survival_search.h"

#include "solver/model/goal.h"
#include "solver/model/limits.h"
#include "solver/survival/failure_bound.h"
#include "solver/survival/walk_team.h"

namespace fluxo {
namespace {

// Each stage's share of what the earlier ones have left of the budget. A first lowering shows which
// failures are worth a bound, and the bound may show that a second is not needed.
constexpr double kProtectingShare = 0.3;
constexpr double kFirstLoweringShare = 0.3;
constexpr double kBoundingShare = 0.2;
constexpr double kLoweringShare = 0.75;
constexpr double kExcessShare = 0.5;
constexpr double kPeakShare = 0.6;
constexpr double kTradingShare = 0.75;
// Of the time, for all of those. The rest is for taking moves back and handing the result over.
constexpr double kWalkingShare = 0.96;
// The moves that are taken back may together add this share to the excess, at most.
constexpr double kSpareExcess = 0.05;

// A target lies between these shares below the best. The step grows while targets are reached.
constexpr double kLeastStep = 3e-4;
constexpr double kFirstStep = 0.02;
constexpr double kMostStep = 0.1;
constexpr double kStepGrowth = 1.5;
// Once it has shrunk to the least, it is drawn from up to this many times that.
constexpr double kStepSpread = 30;
// A worst utilisation this near to its bound is as low as it is worth making.
constexpr double kNearFloor = 1e-5;

// Cases that nothing helps would otherwise outweigh all others.
constexpr double kMostExcessWeight = 20;
// While it trades excess for value, a unit of excess first costs this share of a typical arc.
constexpr double kTradingPrice = 0.05;

// A stage has settled once it has made no gain of this size for so many rounds, and for as many
// more as it takes to kick each demand a few times.
constexpr double kNotableSurvivalGain = 1e-4;
constexpr std::size_t kLeastQuietRounds = 4;
constexpr std::size_t kDemandsPerQuietRound = 500;
constexpr std::size_t kMostQuietRounds = 40;
// A demand that needs room for a path with a backup gets so many kicks to make it.
constexpr std::uint64_t kKicksForRoom = 300;
// Progress is reported this often, unless that would take more than this share of the time.
constexpr double kProgressSeconds = 0.1;
constexpr double kReportingShare = 0.02;

using Member = WalkTeam::Member;

SurvivalProblem problem_of(const Network& network, const Policy& policy, const Routing& start,
                           const SurvivalTerms& terms) {
  SurvivalProblem problem(network, policy, start, terms.limits);
  problem.anchored = terms.anchored;
  if (terms.intact_share) {
    std::ranges::fill(problem.most_loads, kInfinity);
    problem.intact_share = *terms.intact_share;
    problem.level = kInfinity;
  }
  return problem;
}

// Takes the concerns one after another, and holds each where it has left it.
class Stages {
 public:
  // NOLINTNEXTLINE(clang-analyzer-optin.cplusplus.UninitializedObject): WalkTeam sets its own.
  Stages(const Network& network, const Policy& policy, const Routing& start,
         const SurvivalTerms& terms, Team& team)
      : terms_(&terms),
        team_(&team),
        problem_(problem_of(network, policy, start, terms)),
        walks_(problem_, team, terms.seed),
        proof_(terms.proof) {}

  SurvivalResult run(Budget& budget) && {
    budget.deadline = budget.deadline.share(kWalkingShare);
    budget.lend(kProtectingShare, [&](Budget& own) { protect(own); });
    budget.lend(kFirstLoweringShare, [&](Budget& own) { lower_worst(own); });
    settled_ = true;
    budget.lend(kBoundingShare, [&](Budget& own) { bound(own); });
    budget.lend(terms_->intact_share ? 1 : kLoweringShare, [&](Budget& own) { lower_worst(own); });
    const PerArc<double> blame = total_of(&SurvivalWalk::arc_blame);
    if (!terms_->intact_share) {
      budget.lend(kExcessShare, [&](Budget& own) { lower_excess(own); });
      take_back_needless_moves(improve_objective(budget));
    }
    return {routing(), proof_, settled_, blame};
  }

 private:
  Routing routing() const { return problem_.routing_with(walks_.leader().walk.kept()); }

  template <class Counts>
  Counts total_of(const Counts& (SurvivalWalk::*counts)() const) const {
    Counts total((walks_.leader().walk.*counts)().size());
    for (const Member& member : walks_.members()) {
      std::ranges::transform(total, (member.walk.*counts)(), total.begin(), std::plus<>());
    }
    return total;
  }

  double level() const { return problem_.level * kFillRatio; }
  bool minimises_worst() const {
    return !problem_.policy.failure_ceiling ||
           problem_.policy.objective == Objective::kWorstUtilization;
  }
  // The worst utilisation that the later stages keep to.
  double wall() const {
    return std::max(limit_at(walks_.best().worst), minimises_worst() ? 0 : level());
  }
  Bearing bearing(const CaseLimits& limits, double most_weight) const {
    return {.limits = limits,
            .most_weight = most_weight,
            .keeps_paths = !problem_.policy.aims_at_survival()};
  }

  void repeat(Budget& budget, bool may_settle, const std::function<bool()>& done,
              const std::function<void(Member&, Budget&)>& work) {
    const std::size_t patience = std::min(
        kLeastQuietRounds + problem_.commodities.size() / kDemandsPerQuietRound, kMostQuietRounds);
    Standing milestone = walks_.best();
    std::size_t rounds = 0;
    std::size_t quiet = 0;
    // A stage that has long gone on gaining is given longer to gain again.
    while (!done() && !(may_settle && quiet >= std::max(patience, rounds / 3))) {
      if (budget.exhausted()) {
        settled_ = false;
        return;
      }
      walks_.round(budget, work);
      ++rounds;
      const bool notable = gain(problem_, walks_.best(), milestone) > kNotableSurvivalGain;
      milestone = notable ? walks_.best() : milestone;
      quiet = notable ? 0 : quiet + 1;
      report();
    }
  }

  void report() {
    if (const Clock::time_point begin = Clock::now(); terms_->on_progress && begin > next_report_) {
      terms_->on_progress(routing());
      next_report_ =
          begin + duration_of(std::max(kProgressSeconds, seconds_since(begin) / kReportingShare));
    }
  }

  void protect(const Budget& budget) {
    walks_.alone([&](Member& member) {
      // First those that have room, and then those for which others must make it.
      for (const bool makes_room : {false, true}) {
        member.walk.set_bearing({.limits = {.wall = makes_room ? kInfinity : kLargestQuantity},
                                 .most_weight = Bearing::kHighWeight});
        for (const CommodityId id : problem_.commodities.ids()) {
          if (member.walk.unprotected(id) && !budget.exhausted() && member.walk.protect(id)) {
            Budget room{budget.deadline, kKicksForRoom};
            member.note();
            member.cool(room);
            member.walk.go_to_kept();
          }
        }
      }
    });
  }

  void bound(const Budget& budget) {
    if (!terms_->bounds) {
      return;
    }
    proof_.least_worst =
        least_worst_utilization(problem_.network, routing(), total_of(&SurvivalWalk::failure_blame),
                                proof_.least_worst, *team_, budget.deadline);
  }

  // Sets ever lower targets for one figure of the standing. aim(target) gives the limits.
  void lower(double Standing::* figure, double floor, const std::function<CaseLimits(double)>& aim,
             Budget& budget) {
    const auto reached = [&](const Standing& best) { return best.*figure <= floor; };
    repeat(
        budget, terms_->stop_when_settled, [&] { return reached(walks_.best()); },
        [&](Member& member, Budget& own) {
          member.step = member.step > 0 ? member.step : kFirstStep;
          for (double from = kInfinity; !reached(member.best) && member.best.*figure < from;) {
            from = member.best.*figure;
            member.walk.set_bearing(
                bearing(aim(std::max(floor, from * (1 - member.step))), Bearing::kHighWeight));
            if (!member.cool(own)) {
              break;
            }
            member.step = std::min(kStepGrowth * member.step, kMostStep);
          }
          member.step /= kStepGrowth;
          if (member.step < kLeastStep) {
            member.step = kLeastStep * std::pow(kStepSpread, member.walk.random().uniform());
          }
        });
  }

  void lower_worst(Budget& budget) {
    const double least = std::max(proof_.least_worst, proof_.least_peak) * (1 + kNearFloor);
    lower(
        &Standing::worst, std::max(least, minimises_worst() ? 0 : level()),
        [](double target) { return CaseLimits{.target = target}; }, budget);
  }

  // One cut that no routing can help excuses no other failure.
  void lower_excess(Budget& budget) {
    for (const double most_weight : {kMostExcessWeight, 1.0}) {
      walks_.restart();
      const Bearing within = bearing({.target = level(), .wall = wall()}, most_weight);
      budget.lend(most_weight > 1 ? kTradingShare : 1, [&](Budget& own) {
        repeat(
            own, true, [&] { return walks_.best().excess == 0; },
            [&](Member& member, Budget& kicks) {
              member.walk.set_bearing(within);
              member.cool(kicks);
            });
      });
    }
  }

  // Returns the limits that it has kept to.
  CaseLimits improve_objective(Budget& budget) {
    const Policy& policy = problem_.policy;
    const bool has_room = walks_.best().excess == 0;
    CaseLimits limits{.target = std::min(level(), wall())};
    if (policy.minimises_peak() && policy.aims_at_survival()) {
      walks_.restart();
      const auto aim = [&](double peak) { return CaseLimits{limits.target, peak}; };
      budget.lend(has_room ? kPeakShare : 0, [&](Budget& own) {
        lower(&Standing::peak, proof_.least_peak * (1 + kNearFloor), aim, own);
      });
      limits.peak = limit_at(walks_.best().peak);
    }
    const auto roam = [&](Bearing heading, bool may_settle, Budget& own) {
      heading.roams = true;
      walks_.restart();
      repeat(
          own, may_settle, [] { return false; },
          [&](Member& member, Budget& kicks) {
            member.walk.set_bearing(heading);
            member.roam(kicks);
          });
    };
    if (has_room && policy.aims_at_survival()) {
      Bearing trading = bearing(limits, Bearing::kHighWeight);
      trading.excess_price = kTradingPrice;
      budget.lend(kTradingShare,
                  [&](Budget& own) { roam(trading, terms_->stop_when_settled, own); });
    }
    limits.wall = wall();
    roam(bearing(limits, 1), true, budget);
    return limits;
  }

  void take_back_needless_moves(const CaseLimits& limits) {
    walks_.restart();
    walks_.alone([&](Member& member) {
      member.walk.set_bearing({.limits = limits});
      // A cold start's paths are no better to keep than others, but its few lists are.
      const bool spares = problem_.move_toll > 0 || problem_.graph().steers();
      const double slack = spares ? kSpareExcess * member.best.excess /
                                        static_cast<double>(problem_.commodities.size())
                                  : 0;
      for (int pass = 0; pass < 2; ++pass) {
        for (const CommodityId id : problem_.commodities.ids()) {
          member.walk.take_back(id, slack);
        }
      }
      member.walk.keep();
    });
  }

  const SurvivalTerms* terms_;
  Team* team_;
  SurvivalProblem problem_;
  WalkTeam walks_;
  Proof proof_;
  bool settled_ = true;
  Clock::time_point next_report_ = Clock::now() + duration_of(kProgressSeconds);
};

}  // namespace

SurvivalResult search_for_survival(const Network& network, const Policy& policy, Routing start,
                                   const SurvivalTerms& terms, Team& team, Budget budget) {
  start.reckon_failures(network);
  const bool may_move = terms.limits.max_moves != 0 && !policy.only_igp() &&
                        (policy.aims_at_survival() || !network.graph().steers());
  if (!may_move) {
    Proof proof = terms.proof;
    if (terms.bounds && !policy.only_igp()) {
      const IdVector<FailureId, double> no_blame(network.graph().failures()->size());
      proof.least_worst = least_worst_utilization(network, start, no_blame, proof.least_worst, team,
                                                  budget.deadline);
    }
    return {std::move(start), proof, true, PerArc<double>(network.graph().arc_count())};
  }
  SurvivalResult result = Stages(network, policy, start, terms, team).run(budget);
  if (!terms.intact_share &&
      better(policy, start.figures(network, policy), result.routing.figures(network, policy))) {
    result.routing = std::move(start);
  }
  return result;
}

}  // namespace fluxo
