#pragma once

#include <functional>
#include <span>
#include <vector>

#include "solver/model/network.h"
#include "solver/model/routing.h"

namespace fluxo {

enum class CommodityId : std::uint32_t {};

// A demand as the searches see it.
struct Commodity {
  NodeId source{};
  NodeId target{};
  double volume = 0;
  const ArcCosts* own_costs = nullptr;
  DemandId demand{};
  const Constraints* constraints = nullptr;

  static Commodity of(const Demand& demand, DemandId id) {
    return {demand.source,           demand.target, demand.volume, demand.arc_costs.get(), id,
            demand.constraints.get()};
  }
};

// The demands whose paths matter: those that are routed, have volume and leave their node. They are
// numbered in groups that one shortest-path tree serves. Where that makes fewer groups, the graph
// and all paths are turned round.
class Problem {
 public:
  struct Group {
    NodeId target{};
    const ArcCosts* own_costs = nullptr;
    IdRange<CommodityId> members;
    // Members are too large for much the same arcs.
    double least_volume = kInfinity;
  };

  // `routing` is valid for `network`, and tells which demands have a path.
  Problem(Network network, const Routing& routing)
      : Problem(std::move(network),
                [&](DemandId demand) { return !routing[demand].arcs.empty(); }) {}
  // `travels` tells which demands have a path that is not empty.
  Problem(Network network, const std::function<bool(DemandId)>& travels);
  // The same commodities on a graph whose arcs are as wide or wider. Its network stays the same.
  Problem(const Problem& narrower, PerArc<double> capacities) : Problem(narrower) {
    graph_ = std::make_shared<const Graph>(graph_->with_capacities(std::move(capacities)));
  }
  Problem& operator=(const Problem&) = delete;

  const Network& network() const { return network_; }
  const Graph& graph() const { return *graph_; }
  bool reversed() const { return reversed_; }
  double largest_cost() const { return largest_cost_; }
  double largest_volume() const { return largest_volume_; }
  // Of a usable arc.
  double smallest_capacity() const { return smallest_capacity_; }

  std::size_t size() const { return commodities_.size(); }
  IdRange<CommodityId> commodities() const { return commodities_.ids(); }
  const Commodity& operator[](CommodityId id) const { return commodities_[id]; }
  DemandId demand(CommodityId id) const { return commodities_[id].demand; }
  // None for a demand that is no commodity.
  CommodityId commodity(DemandId id) const {
    return index(id) < commodity_of_.size() ? commodity_of_[id] : kNone<CommodityId>;
  }
  std::span<const Group> groups() const { return groups_; }
  std::size_t group(CommodityId id) const { return group_of_[id]; }

  // Turns one of the network's paths into one of the problem's, or back. It may use the buffer.
  PathView oriented(PathView path, Path& buffer) const {
    if (!reversed_) {
      return path;
    }
    buffer.assign(path.rbegin(), path.rend());
    return buffer;
  }

  double cost(CommodityId id, PathView path) const {
    return (*this)[id].volume * graph_->unit_cost(path, (*this)[id].own_costs);
  }

 private:
  Problem(const Problem&) = default;

  void form_groups();

  Network network_;
  bool reversed_ = false;
  std::shared_ptr<const Graph> graph_;
  double largest_cost_;
  double largest_volume_ = 0;
  double smallest_capacity_ = kInfinity;
  IdVector<CommodityId, Commodity> commodities_;
  IdVector<DemandId, CommodityId> commodity_of_;
  std::vector<Group> groups_;
  IdVector<CommodityId, std::uint32_t> group_of_;
};

}  // namespace fluxo
