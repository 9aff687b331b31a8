#include "solver/model/problem.h"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "solver/model/change.h"
#include "solver/model/goal.h"

namespace fluxo {
namespace {

// Grouping by width takes more trees, which a large problem cannot afford.
constexpr std::size_t kMostTreeArcsForWidths = 4'000'000;

}  // namespace

Problem::Problem(Network network, const Routing& routing)
    : network_(std::move(network)),
      graph_(network_.shared_graph()),
      largest_cost_(fluxo::largest_cost(network_)) {
  std::vector<Commodity> found;
  found.reserve(network_.demands().size());
  PerNode<std::uint32_t> leaving(graph_->node_count());
  PerNode<std::uint32_t> arriving(graph_->node_count());
  network_.demands().for_each([&](DemandId id, const Demand& demand) {
    if (demand.volume > 0 && !routing[id].arcs.empty()) {
      found.push_back(Commodity::of(demand, id));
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
  for (const bool own_costs : {false, true}) {
    for (Commodity commodity : found) {
      if ((commodity.own_costs != nullptr) == own_costs) {
        if (reversed_) {
          std::swap(commodity.source, commodity.target);
        }
        commodities_[CommodityId{next[commodity.target]++}] = commodity;
      }
    }
  }

  form_groups();
}

void Problem::form_groups() {
  // The capacities that are too small for some commodity. A width counts those below a volume.
  std::vector<double> narrow;
  for (const ArcId arc : graph_->arcs()) {
    if (graph_->usable(arc)) {
      smallest_capacity_ = std::min(smallest_capacity_, graph_->capacity(arc));
      if (graph_->capacity(arc) < largest_volume_) {
        narrow.push_back(graph_->capacity(arc));
      }
    }
  }
  sort_unique(narrow);
  const std::size_t trees = std::min(size(), graph_->node_count() * (narrow.size() + 1));
  if (trees * graph_->arc_count() > kMostTreeArcsForWidths) {
    narrow.clear();
  }
  const auto key = [&](const Commodity& commodity) {
    return std::tuple(commodity.target, commodity.own_costs != nullptr,
                      std::ranges::lower_bound(narrow, commodity.volume) - narrow.begin());
  };
  if (!narrow.empty()) {
    std::ranges::stable_sort(commodities_, {}, key);
  }

  for (const CommodityId id : commodities()) {
    const Commodity& commodity = commodities_[id];
    if (groups_.empty() || commodity.own_costs != nullptr ||
        key(commodity) != key(commodities_[groups_.back().members[0]])) {
      groups_.push_back({commodity.target, commodity.own_costs, {id, id}});
    }
    Group& group = groups_.back();
    group.members = {group.members[0], CommodityId{index(id) + 1}};
    group.least_volume = std::min(group.least_volume, commodity.volume);
  }
}

}  // namespace fluxo
