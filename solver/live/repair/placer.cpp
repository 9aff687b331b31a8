#include "solver/live/repair/placer.h"

#include <algorithm>

#include "solver/live/moves/move_price.h"
#include "solver/model/constraints.h"
#include "solver/search/response/rising_response.h"
#include "solver/search/response/take_back.h"

namespace fluxo {
namespace {

// A second look ends once its fruitless searches outnumber its moves by this.
constexpr std::size_t kSpareMisses = 100;
// A demand is sought from its target if so many more of the others share its source than its
// target.
constexpr int kSharersToTurn = 4;

}  // namespace

bool crosses_crowded_arc(const Graph& graph, const Policy& policy, const Routing& routing,
                         DemandId id) {
  const auto crowded = [&, limit = policy.peak_limit()](ArcId arc) {
    return routing.load(arc) > graph.capacity(arc) * limit;
  };
  return routing[id].volume > 0 && std::ranges::any_of(routing[id].footprint().arcs(), crowded);
}

Routing route_by_igp(const Network& network, const Policy& policy) {
  std::vector<DemandId> all;
  network.demands().for_each([&](DemandId id, const Demand&) { all.push_back(id); });
  Routing routing;
  Placer(network, policy, all, routing).place(all);
  return routing;
}

Placer::Placer(const Network& network, const Policy& policy, std::span<const DemandId> demands,
               Routing& routing)
    : network_(&network),
      policy_(&policy),
      routing_(&routing),
      check_(network),
      goal_(placement_goal(policy,
                           scale_for(policy, network.graph(), largest_cost(network, demands)))),
      loads_(routing.loads(network.graph())) {}

template <class Find>
void Placer::place_by(std::span<const DemandId> demands, Find find) {
  for (const DemandId id : demands) {
    const Demand& demand = network_->demands()[id];
    if (has_both_ends(*network_, demand) && find(Commodity::of(demand, id))) {
      take(id, Installed::of(network_->graph(), path_));
    } else {
      routing_->unroute(*network_, id, check_.why_unrouted(id));
    }
  }
}

void Placer::place_on_igp(std::span<const DemandId> demands) {
  place_by(demands, [&](const Commodity& commodity) {
    if (commodity.source == commodity.target) {
      path_.clear();
      return true;
    }
    path_.assign(1, node_segment(commodity.source, commodity.target));
    return check_.valid(commodity.demand, path_) ||
           response().improve(commodity, std::nullopt, loads_, path_);
  });
}

std::vector<DemandId> Placer::keep_to_max_steered(std::uint64_t most) {
  std::vector<DemandId> returnable = routing_->steered_demands();
  std::erase_if(returnable, [&](DemandId id) { return !check_.may_follow_igp(id); });
  std::vector<DemandId> moved;
  const auto take_back = [&](DemandId id) {
    place_on_igp({&id, 1});
    moved.push_back(id);
  };
  for (const DemandId id : returnable) {
    if (routing_->tally().steered_demands > most && (*routing_)[id].volume == 0) {
      take_back(id);
    }
  }
  if (routing_->tally().steered_demands > most && moved.size() < returnable.size()) {
    Team alone(1);
    const Problem problem(*network_, *policy_, *routing_);
    const Assignment before(problem, *routing_, alone);
    Assignment after = before;
    TakeBack(problem, goal_).down_to(after, most);
    for (const CommodityId id : after.differences(before)) {
      take_back(problem.demand(id));
    }
  }
  return moved;
}

void Placer::place(std::span<const DemandId> demands) {
  const Graph& graph = network_->graph();
  if (graph.steers()) {
    place_on_igp(demands);
    return;
  }
  if (policy_->minimises_peak()) {
    place_by(demands, [&](const Commodity& commodity) {
      return response().improve(commodity, std::nullopt, loads_, path_);
    });
    return;
  }
  // Guides are drawn for the node that a search heads for, so that should be the one most share.
  PerNode<int> leaving(graph.node_count());
  PerNode<int> arriving(graph.node_count());
  for (const DemandId id : demands) {
    ++leaving[network_->demands()[id].source];
    ++arriving[network_->demands()[id].target];
  }
  RisingResponse forward(graph, goal_);
  std::optional<Graph> turned;
  std::optional<RisingResponse> backward;
  place_by(demands, [&](Commodity commodity) {
    const int more = leaving[commodity.source] - arriving[commodity.target];
    if (graph.igp() != nullptr || more < std::max(kSharersToTurn, arriving[commodity.target])) {
      return forward.find(commodity, loads_, path_);
    }
    if (!backward) {
      backward.emplace(turned.emplace(graph.reversed()), goal_);
    }
    std::swap(commodity.source, commodity.target);
    const bool found = backward->find(commodity, loads_, path_);
    std::ranges::reverse(path_);
    return found;
  });
}

void Placer::complete(std::span<const DemandId> demands, std::span<const DemandId> failed) {
  for (const DemandId id : demands) {
    const Demand& demand = network_->demands()[id];
    std::vector<Part> parts = (*routing_)[id].installed.parts();
    std::vector<Part> kept = parts;
    std::erase_if(kept, [](const Part& part) { return part.arcs.empty(); });
    Part& lost = *std::ranges::find(parts, SmallPath(), &Part::arcs);
    Commodity piece = Commodity::of(demand, id);
    piece.volume *= lost.share;
    const bool has_own = kept.size() < paths_allowed(*policy_, demand) &&
                         response().improve(piece, std::nullopt, loads_, path_);
    lost.arcs = has_own ? SmallPath(path_) : kept.front().arcs;
    take(id, Installed(std::move(parts)));
    if (crosses_crowded_arc(network_->graph(), *policy_, *routing_, id)) {
      kept.resize(std::ranges::binary_search(failed, id) ? kept.size() : 0);
      take_better_shares(id, kept, {});
    }
  }
}

std::vector<DemandId> Placer::reconsider(std::span<const DemandId> demands,
                                         const MoveLimits& limits) {
  const auto crowded = [&](DemandId id) {
    return crosses_crowded_arc(network_->graph(), *policy_, *routing_, id);
  };
  std::vector<DemandId> moved;
  std::size_t misses = 0;
  for (const DemandId id : demands) {
    if (limits.max_moves == moved.size()) {
      break;
    }
    if (!crowded(id)) {
      continue;
    }
    const bool has_moved = take_better_path(id, limits);
    if ((crowded(id) && take_better_shares(id, {}, limits)) || has_moved) {
      moved.push_back(id);
    } else if (++misses > moved.size() + kSpareMisses) {
      break;
    }
  }
  return moved;
}

Response& Placer::response() {
  return response_ ? *response_ : response_.emplace(network_->graph(), *policy_, goal_);
}

bool Placer::take_better_path(DemandId id, const MoveLimits& limits) {
  const Installed& current = (*routing_)[id].installed;
  const Commodity commodity = Commodity::of(network_->demands()[id], id);
  const bool may_be_steered = current.steered() || !policy_->max_steered ||
                              routing_->tally().steered_demands < *policy_->max_steered;
  if (current.split() || !may_be_steered ||
      !response().improve(commodity, current.way(), loads_, path_)) {
    return false;
  }
  const Installed next = Installed::of(network_->graph(), path_);
  if (limits.bars(id, current.footprint(), next.footprint())) {
    return false;
  }
  take(id, next);
  return true;
}

// It allows one path more at a time, for as long as that one gains more than min_gain.
bool Placer::take_better_shares(DemandId id, std::span<const Part> kept, const MoveLimits& limits) {
  const Demand& demand = network_->demands()[id];
  const std::size_t most = paths_allowed(*policy_, demand);
  if (most == 1 || std::ranges::binary_search(limits.staying, id)) {
    return false;
  }
  if (!split_response_) {
    split_response_.emplace(network_->graph(), goal_);
  }
  const Installed start = (*routing_)[id].installed;
  for (std::size_t count = std::max<std::size_t>(start.part_count(), 2);
       count <= most && crosses_crowded_arc(network_->graph(), *policy_, *routing_, id); ++count) {
    const Installed old = (*routing_)[id].installed;
    std::vector<Part> parts = old.parts();
    PerArc<double> loads = loads_;
    bool gains = split_response_->improve(Commodity::of(demand, id), {count, kept, limits.held},
                                          parts, loads);
    if (gains) {
      const Figures before = routing_->figures(*network_, *policy_);
      const double least = parts.size() > old.part_count() ? policy_->min_gain : 0;
      take(id, Installed(std::move(parts)));
      gains = worth(*policy_, routing_->figures(*network_, *policy_), before) > least;
    }
    if (!gains) {
      take(id, old);
    }
    if (!gains && count > old.part_count()) {
      break;
    }
  }
  return !(*routing_)[id].installed.same_paths(start);
}

void Placer::take(DemandId id, const Installed& paths) {
  const Installed left = (*routing_)[id].installed;
  install(check_, id, paths, *routing_);
  for (const Footprint footprint : {left.footprint(), paths.footprint()}) {
    for (const ArcId arc : footprint.arcs()) {
      loads_[arc] = routing_->load(arc);
    }
  }
}

}  // namespace fluxo
