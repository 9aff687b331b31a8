#pragma once

#include <functional>
#include <map>
#include <span>
#include <vector>

#include "solver/model/goal.h"
#include "solver/model/igp/spread.h"
#include "solver/model/network.h"
#include "solver/model/routing.h"

namespace fluxo {

enum class CommodityId : std::uint32_t {};

// What the searches give one way: a demand, or a part of one. A way is a path, or a segment list if
// the graph steers.
struct Commodity {
  NodeId source{};
  NodeId target{};
  double volume = 0;
  const ArcCosts* own_costs = nullptr;
  DemandId demand{};
  // How many paths its demand may take. Only a Problem sets it.
  std::uint32_t max_paths = 1;
  const Constraints* constraints = nullptr;

  static Commodity of(const Demand& demand, DemandId id) {
    return {demand.source,           demand.target, demand.volume, demand.arc_costs.get(), id, 1,
            demand.constraints.get()};
  }

  // The volume that must stay on one path whatever the shares. Proofs may rest on no more.
  double whole_volume() const { return max_paths == 1 ? volume : 0; }
};

// How some demands are divided. Each list adds up to 1.
using Shares = std::map<DemandId, std::vector<double>>;

Shares shares_of(const Routing& routing);

// The demands whose paths matter: those that are routed, have volume and leave their node. They are
// numbered in groups that one shortest-path tree serves. Where that makes fewer groups, and there
// is no IGP, the graph and all paths are turned round. A demand that is divided has a commodity for
// each share.
class Problem {
 public:
  struct Group {
    NodeId target{};
    const ArcCosts* own_costs = nullptr;
    IdRange<CommodityId> members;
    // Of the members' whole volumes. They are too large for much the same arcs.
    double least_volume = kInfinity;
  };

  // `routing` is valid for `network`, and tells which demands have a path and how they are divided.
  // Of the policy, only max_paths counts.
  Problem(Network network, const Policy& policy, const Routing& routing)
      : Problem(std::move(network), policy, routing, shares_of(routing)) {}
  // The same, divided in another way.
  Problem(Network network, const Policy& policy, const Routing& routing, const Shares& shares)
      : Problem(
            std::move(network), policy,
            [&](DemandId demand) { return !routing[demand].footprint().empty(); }, shares) {
    count_idle_steering(routing);
  }
  // `travels` tells which demands have a path that is not empty.
  Problem(Network network, const Policy& policy, const std::function<bool(DemandId)>& travels,
          const Shares& shares = {});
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

  // The scale of the goals that pursue the policy's objective.
  Scale scale(const Policy& policy) const { return scale_for(policy, *graph_, largest_cost_); }
  // How many demands are steered over the IGP, and are no commodities.
  std::size_t idle_steered() const { return idle_steered_; }

  std::size_t size() const { return commodities_.size(); }
  IdRange<CommodityId> commodities() const { return commodities_.ids(); }
  const Commodity& operator[](CommodityId id) const { return commodities_[id]; }
  DemandId demand(CommodityId id) const { return commodities_[id].demand; }
  // The demand's first commodity, or none.
  CommodityId commodity(DemandId id) const {
    return index(id) < commodity_of_.size() ? commodity_of_[id] : kNone<CommodityId>;
  }
  // All of them, for a demand that has one.
  IdRange<CommodityId> parts(DemandId id) const;
  // Of its demand's volume.
  double share(CommodityId id) const { return shares_.empty() ? 1 : shares_[id]; }
  // Whether some demand has several commodities.
  bool divided() const { return !shares_.empty(); }
  // Whether some may be divided in other ways. A proof must then hold for those too.
  bool may_split() const { return may_split_; }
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

  // It ends the life of this thread's last footprint_of().
  double cost(CommodityId id, PathView way) const {
    return cost_of(id, footprint_of(*graph_, way));
  }
  double cost_of(CommodityId id, Footprint footprint) const {
    return (*this)[id].volume * graph_->unit_cost(footprint, (*this)[id].own_costs);
  }
  // Whether the way counts as steered.
  bool steers(PathView way) const { return graph_->steers() && is_steered(way); }

 private:
  Problem(const Problem&) = default;

  void count_idle_steering(const Routing& routing);
  void divide(const Shares& shares);
  void form_groups(const Shares& shares);

  Network network_;
  bool reversed_ = false;
  bool may_split_ = false;
  std::shared_ptr<const Graph> graph_;
  double largest_cost_;
  double largest_volume_ = 0;
  std::size_t idle_steered_ = 0;
  double smallest_capacity_ = kInfinity;
  IdVector<CommodityId, Commodity> commodities_;
  IdVector<CommodityId, double> shares_;
  IdVector<DemandId, CommodityId> commodity_of_;
  std::vector<Group> groups_;
  IdVector<CommodityId, std::uint32_t> group_of_;
};

}  // namespace fluxo
