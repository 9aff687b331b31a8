#include "solver/model/problem.h"

#include <algorithm>
#include <numeric>

#include "solver/model/goal.h"

namespace fluxo {

Problem::Problem(Network network, const Routing& routing)
    : network_(std::move(network)),
      graph_(network_.shared_graph()),
      largest_cost_(fluxo::largest_cost(network_)) {
  std::vector<std::pair<DemandId, Commodity>> found;
  found.reserve(network_.demands().size());
  PerNode<std::uint32_t> leaving(graph_->node_count());
  PerNode<std::uint32_t> arriving(graph_->node_count());
  network_.demands().for_each([&](DemandId id, const Demand& demand) {
    if (demand.volume > 0 && !routing[id].arcs.empty()) {
      found.emplace_back(id, Commodity::of(demand));
      largest_volume_ = std::max(largest_volume_, demand.volume);
      ++leaving[demand.source];
      ++arriving[demand.target];
    }
  });
  reversed_ = std::ranges::count(leaving, 0) > std::ranges::count(arriving, 0);
  if (reversed_) {
    graph_ = std::make_shared<const Graph>(graph_->reversed());
  }

  // A counting sort by target, which puts the demands that have their own costs last.
  PerNode<std::uint32_t>& next = reversed_ ? leaving : arriving;
  std::exclusive_scan(next.begin(), next.end(), next.begin(), 0U);
  commodities_.resize(found.size());
  demands_.resize(found.size());
  for (const bool own_costs : {false, true}) {
    for (auto [demand, commodity] : found) {
      if ((commodity.own_costs != nullptr) == own_costs) {
        if (reversed_) {
          std::swap(commodity.source, commodity.target);
        }
        const CommodityId id{next[commodity.target]++};
        commodities_[id] = commodity;
        demands_[id] = demand;
      }
    }
  }

  for (const CommodityId id : commodities()) {
    const Commodity& commodity = commodities_[id];
    const bool joins = !groups_.empty() && groups_.back().target == commodity.target &&
                       commodity.own_costs == nullptr;
    const CommodityId first = joins ? groups_.back().members[0] : id;
    if (!joins) {
      groups_.push_back({commodity.target, commodity.own_costs});
    }
    groups_.back().members = {first, CommodityId{index(id) + 1}};
  }
}

}  // namespace fluxo
