#include "solver/live/repair/placer.h"

#include <algorithm>

#include "solver/search/response/rising_response.h"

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

Placer::Placer(const Network& network, const Policy& policy, std::span<const DemandId> demands,
               Routing& routing)
    : network_(&network),
      policy_(&policy),
      routing_(&routing),
      check_(network),
      goal_(placement_goal(policy, largest_cost(network, demands))),
      loads_(routing.loads(network.graph())) {}

template <class Find>
void Placer::place_by(std::span<const DemandId> demands, Find find) {
  for (const DemandId id : demands) {
    const Demand& demand = network_->demands()[id];
    if (has_both_ends(*network_, demand) && find(Commodity::of(demand, id))) {
      take_path(id);
    } else {
      routing_->unroute(*network_, id, check_.why_unrouted(id));
    }
  }
}

void Placer::place(std::span<const DemandId> demands) {
  const Graph& graph = network_->graph();
  if (policy_->minimises_peak()) {
    Response response(graph, *policy_, goal_);
    place_by(demands, [&](const Commodity& commodity) {
      return response.improve(commodity, std::nullopt, loads_, path_);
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
    if (more < std::max(kSharersToTurn, arriving[commodity.target])) {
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

std::vector<DemandId> Placer::reconsider(std::span<const DemandId> demands,
                                         const MoveLimits& limits) {
  const Graph& graph = network_->graph();
  std::optional<Response> response;
  std::vector<DemandId> moved;
  std::size_t misses = 0;
  for (const DemandId id : demands) {
    if (limits.max_moves == moved.size()) {
      break;
    }
    if (!crosses_crowded_arc(graph, *policy_, *routing_, id)) {
      continue;
    }
    if (!response) {
      response.emplace(graph, *policy_, goal_);
    }
    const Commodity commodity = Commodity::of(network_->demands()[id], id);
    const PathView current = (*routing_)[id].installed.path();
    if (response->improve(commodity, current, loads_, path_) && !limits.bars(id, current, path_)) {
      take_path(id);
      moved.push_back(id);
    } else if (++misses > moved.size() + kSpareMisses) {
      break;
    }
  }
  return moved;
}

void Placer::take_path(DemandId id) {
  const Installed left = (*routing_)[id].installed;
  install(check_, id, path_, *routing_);
  for (const ArcSpan path : {left.footprint().arcs(), ArcSpan(path_)}) {
    for (const ArcId arc : path) {
      loads_[arc] = routing_->load(arc);
    }
  }
}

}  // namespace fluxo
