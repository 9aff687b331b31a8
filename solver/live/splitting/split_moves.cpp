#include "solver/live/splitting/split_moves.h"

#include <algorithm>
#include <ranges>

#include "solver/live/moves/choose_moves.h"
#include "solver/live/moves/move_price.h"
#include "solver/live/repair/placer.h"
#include "solver/live/splitting/share_descent.h"
#include "solver/paths/path_check.h"

namespace fluxo {
namespace {

// Of the budget. The rest is for the choice of moves.
constexpr double kTargetShare = 0.7;
// Each demand that is changed alone takes a trial of every candidate. So there are only so many, in
// this share of the time.
constexpr std::size_t kMostLoneSplitMoves = 8;
constexpr double kLoneMovesShare = 0.4;
// Of the time for the choice. The rest is for one in which the staying demands move too.
constexpr double kFirstChoiceShare = 0.4;
// Under noise, less than this share of a demand is not shifted to fill an arc to the second share
// of its limit. The next rise in volume would only push it off again.
constexpr double kNoisyShift = 0.1;
constexpr double kBrim = 0.99;

class SplitMoves {
 public:
  SplitMoves(const Network& network, const Policy& policy, const Routing& current,
             const SplitResult& target, const MoveLimits& limits, const Deadline& deadline)
      : network_(&network),
        policy_(&policy),
        current_(&current),
        target_(&target),
        limits_(&limits),
        deadline_(&deadline),
        descent_(network, policy, target.congestion_weight, limits.held),
        best_(current) {}

  Routing run() && {
    change_demands_alone();
    consider(towards_target());
    return std::move(best_);
  }

 private:
  Figures figures(const Routing& routing) const { return routing.figures(*network_, *policy_); }

  std::vector<DemandId> moved(const Routing& routing) const {
    std::vector<DemandId> demands;
    for (const DemandId id : routing.slots()) {
      if (!routing[id].installed.same_paths((*current_)[id].installed)) {
        demands.push_back(id);
      }
    }
    return demands;
  }

  bool tops_up_an_arc(DemandId id, const Routing& routing) const {
    const Graph& graph = network_->graph();
    const Footprint before = (*current_)[id].footprint();
    return (*current_)[id].installed.split() &&
           !crosses_crowded_arc(graph, *policy_, *current_, id) &&
           routing[id].footprint().any_of([&](ArcId arc, double share) {
             const double more = share - before.share_on(arc);
             return more > kShareRounding && more < kNoisyShift &&
                    routing.load(arc) > kBrim * policy_->peak_limit() * graph.capacity(arc);
           });
  }

  bool barred(DemandId id, const Routing& routing) const {
    return limits_->bars(id, (*current_)[id].footprint(), routing[id].footprint()) ||
           (limits_->noise > 0 && tops_up_an_arc(id, routing));
  }

  // Whether `a` gains enough over `b` for the moves that it makes besides.
  bool pays(const Routing& a, const Routing& b) const {
    const double more = static_cast<double>(moved(a).size()) - static_cast<double>(moved(b).size());
    return worth(*policy_, figures(a), figures(b)) > std::max(policy_->min_gain, limits_->noise) &&
           pays_for(*policy_, *limits_, figures(a), figures(b), more);
  }

  bool consider(Routing routing) {
    const std::vector<DemandId> demands = moved(routing);
    const bool good =
        limits_->allows(demands.size()) && pays(routing, best_) &&
        std::ranges::none_of(demands, [&](DemandId id) { return barred(id, routing); });
    if (good) {
      best_ = std::move(routing);
    }
    return good;
  }

  void settle_shares(Routing& routing, std::span<const DemandId> demands) {
    descent_.improve(routing, demands, *deadline_);
    descent_.drop_idle_parts(routing, demands);
  }

  // Each time the one demand whose new shares gain most.
  void change_demands_alone() {
    const Deadline deadline = deadline_->share(kLoneMovesShare);
    for (std::size_t made = 0; made < kMostLoneSplitMoves && limits_->allows(made + 1); ++made) {
      Routing next = best_;
      for (const DemandId id : descent_.candidates(best_)) {
        if (deadline.passed() || std::ranges::binary_search(limits_->staying, id)) {
          continue;
        }
        Routing trial = best_;
        settle_shares(trial, {&id, 1});
        if (better(*policy_, figures(trial), figures(next)) && !barred(id, trial)) {
          next = std::move(trial);
        }
      }
      if (!consider(std::move(next))) {
        return;
      }
    }
  }

  // Those that the target divides in another way, and that may take its route; the largest first.
  std::vector<DemandId> redivided() const {
    std::vector<DemandId> demands;
    std::ranges::set_union(current_->split_demands(), target_->routing.split_demands(),
                           std::back_inserter(demands));
    std::erase_if(demands, [&](DemandId id) {
      return target_->routing[id].installed.same_shares((*current_)[id].installed) ||
             barred(id, target_->routing);
    });
    std::ranges::stable_sort(demands, std::greater<>(),
                             [&](DemandId id) { return (*current_)[id].volume; });
    demands.resize(std::min(demands.size(), limits_->max_moves.value_or(demands.size())));
    return demands;
  }

  // Once the shares are the target's, the rest is an ordinary choice of moves.
  Routing towards_target() {
    const std::vector<DemandId> demands = redivided();
    Routing routing = *current_;
    for (const DemandId id : demands) {
      routing.route(*network_, id, target_->routing[id].installed);
    }
    Team alone(1);
    const Problem problem(*network_, *policy_, routing);
    MoveLimits limits = limits_->after(demands.size());
    // Whether the moves have a safe order shows only with all of them.
    limits.safe = false;
    const Assignment next = choose_moves(Assignment(problem, routing, alone),
                                         Assignment(problem, target_->routing, alone), *policy_,
                                         target_->congestion_weight, limits, *deadline_);
    PathCheck check(*network_);
    for (const auto& [demand, to] : next.moves_from(routing)) {
      install(check, demand, to, routing);
    }
    settle_shares(routing, demands);
    for (const DemandId id : std::views::reverse(demands)) {
      Routing without = routing;
      without.route(*network_, id, (*current_)[id].installed);
      if (!pays_for(*policy_, *limits_, figures(routing), figures(without), 1)) {
        routing = std::move(without);
      }
    }
    return routing;
  }

  const Network* network_;
  const Policy* policy_;
  const Routing* current_;
  const SplitResult* target_;
  const MoveLimits* limits_;
  const Deadline* deadline_;
  ShareDescent descent_;
  Routing best_;
};

}  // namespace

Routing resplit(const Network& network, const Policy& policy, const Routing& current,
                const MoveLimits& limits, std::uint64_t seed, Team& team, Budget& budget) {
  if (limits.max_moves == 0) {
    return current;
  }
  SplitResult target;
  budget.lend(kTargetShare, [&](Budget& own) {
    target = search_splits(network, policy, current, seed, team, own);
  });
  if (!target.redivided) {
    return current;
  }
  const Deadline first = budget.deadline.share(limits.staying.empty() ? 1 : kFirstChoiceShare);
  Routing next = SplitMoves(network, policy, current, target, limits, first).run();
  const auto worth_it = [&](const Routing& routing) {
    return worth(policy, routing.figures(network, policy), next.figures(network, policy)) >
           std::max(kWorthMovingAgain, limits.noise);
  };
  if (limits.staying.empty() || !worth_it(target.routing)) {
    return next;
  }
  MoveLimits freer = limits;
  freer.staying.clear();
  Routing again = SplitMoves(network, policy, current, target, freer, budget.deadline).run();
  return worth_it(again) ? again : next;
}

}  // namespace fluxo
