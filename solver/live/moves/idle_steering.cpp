#include "solver/live/moves/idle_steering.h"

#include "solver/paths/path_check.h"
#include "solver/search/response/best_response.h"

namespace fluxo {
namespace {

// As a share of the limit, once the volumes are noisy at all.
constexpr double kLeastNoiseMargin = 0.02;
// A list gives way to one that costs at most this share as much.
constexpr double kShorterWay = 0.8;

double limit_for_returns(const Policy& policy, double peak, double noise) {
  const double margin = noise > 0 ? std::max(kLeastNoiseMargin, noise) : 0;
  return (1 - margin) *
         std::min(policy.peak_limit(), policy.minimises_peak() ? limit_at(peak) : kInfinity);
}

Goal objective_goal(const Policy& policy) {
  const double weight = policy.congestion_ceiling ? 1 : policy.congestion_weight();
  return {.cost_weight = 1 - weight, .curve = policy.congestion.scaled(weight), .excess_price = 0};
}

class SteeringReview {
 public:
  SteeringReview(const Network& network, const Policy& policy, const Routing& routing,
                 const MoveLimits& limits)
      : network_(&network),
        graph_(&network.graph()),
        routing_(&routing),
        limits_(&limits),
        limit_(limit_for_returns(policy, routing.figures(network, policy).max_utilization,
                                 limits.noise)),
        // Under kBalance, the load of each arc counts, as it does in congestion.
        only_limit_counts_(!policy.congestion_ceiling &&
                           (policy.objective == Objective::kMaxUtilization ||
                            policy.objective == Objective::kSteered)),
        objective_(*graph_, objective_goal(policy)),
        cheapest_(*graph_, make_goal(1, {}, limit_, graph_->largest_cost())),
        check_(network),
        loads_(routing.loads(*graph_)),
        most_(loads_) {}

  std::vector<Move> run(const Deadline& deadline) && {
    std::vector<DemandId> steered = routing_->steered_demands();
    std::ranges::stable_sort(steered, {}, [&](DemandId id) { return (*routing_)[id].volume; });
    const auto may_move = [&] { return limits_->allows(moves_.size() + 1) && !deadline.passed(); };
    std::erase_if(steered, [&](DemandId id) { return may_move() && returns(commodity_of(id)); });
    for (auto id = steered.rbegin(); only_limit_counts_ && id != steered.rend() && may_move();
         ++id) {
      shorten(commodity_of(*id));
    }
    return std::move(moves_);
  }

 private:
  Commodity commodity_of(DemandId id) const { return Commodity::of(network_->demands()[id], id); }
  const Installed& now(const Commodity& commodity) const {
    return (*routing_)[commodity.demand].installed;
  }

  bool returns(const Commodity& commodity) {
    if (!check_.may_follow_igp(commodity.demand)) {
      return false;
    }
    const Path direct{node_segment(commodity.source, commodity.target)};
    const PathView list = now(commodity).way();
    objective_.lift(commodity, list, loads_);
    const bool loses = commodity.volume > 0 && !only_limit_counts_ &&
                       objective_.price(direct) > objective_.price(list) * (1 + 1e-13);
    return !loses && move(commodity, Installed::of(*graph_, direct));
  }

  void shorten(const Commodity& commodity) {
    if (cheapest_.improve(commodity, now(commodity).way(), most_, list_) > 0) {
      Installed next = Installed::of(*graph_, list_);
      if (graph_->unit_cost(next.footprint(), commodity.own_costs) <
          kShorterWay * graph_->unit_cost(now(commodity).footprint(), commodity.own_costs)) {
        move(commodity, std::move(next));
      }
    }
  }

  // Unless that is barred or unsafe.
  bool move(const Commodity& commodity, Installed next) {
    const Footprint old = now(commodity).footprint();
    const auto added = [&](ArcId arc, double share) {
      return commodity.volume * std::max(0.0, share - old.share_on(arc));
    };
    const auto overfills = [&](ArcId arc, double share) {
      return added(arc, share) > 0 &&
             most_[arc] + added(arc, share) > limit_ * graph_->capacity(arc);
    };
    if (next.footprint().any_of(overfills) ||
        limits_->bars(commodity.demand, old, next.footprint())) {
      return false;
    }
    next.footprint().for_each([&](ArcId arc, double share) { most_[arc] += added(arc, share); });
    old.add_to(loads_, -commodity.volume);
    next.footprint().add_to(loads_, commodity.volume);
    moves_.push_back({commodity.demand, std::move(next)});
    return true;
  }

  const Network* network_;
  const Graph* graph_;
  const Routing* routing_;
  const MoveLimits* limits_;
  double limit_;
  // Whether the objective is no sum over arcs, so that steering comes before cost.
  bool only_limit_counts_;
  BestResponse objective_;
  BestResponse cheapest_;
  PathCheck check_;
  PerArc<double> loads_;
  // With the load of each move on both its routes.
  PerArc<double> most_;
  Path list_;
  std::vector<Move> moves_;
};

}  // namespace

std::vector<Move> idle_steering(const Network& network, const Policy& policy,
                                const Routing& routing, const MoveLimits& limits,
                                const Deadline& deadline) {
  return SteeringReview(network, policy, routing, limits).run(deadline);
}

}  // namespace fluxo
