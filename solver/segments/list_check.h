#pragma once

#include <map>
#include <optional>
#include <tuple>

#include "solver/model/problem.h"
#include "solver/paths/drain_rule.h"

namespace fluxo {

// Tells which segment lists a commodity may have. Its router must take the list, and its
// constraints must hold on every path that the list can take. Of those lists it is allowed the ones
// that meet the fewest drained elements. If one of them forces its pin, it is allowed only such.
//
// A workspace for one network that steers. It borrows the graph.
class ListCheck {
 public:
  // The most that any of the paths of a list, or of a part of one, has of each.
  struct Reach {
    std::uint32_t hops = 0;
    // Infinite if a path crosses an arc that is barred.
    double delay = 0;
    std::uint32_t drains = 0;

    Reach operator+(const Reach& more) const {
      return {hops + more.hops, delay + more.delay, drains + more.drains};
    }
    bool within(const Reach& most) const {
      return hops <= most.hops && delay <= most.delay && drains <= most.drains;
    }
  };

  explicit ListCheck(const Graph& graph) : graph_(&graph), drain_rule_(graph) {}

  // Whether all that its router takes is allowed.
  bool unrestricted(const Commodity& commodity) const {
    return graph_->rules().forwarding == Forwarding::kIgp ||
           (commodity.constraints == nullptr && !graph_->has_drains());
  }
  // The list leads between the commodity's ends, which differ.
  bool allows(const Commodity& commodity, PathView list);
  bool allows_igp(const Commodity& commodity) {
    const ArcId direct = node_segment(commodity.source, commodity.target);
    return allows(commodity, {&direct, 1});
  }
  // Whether all its allowed lists force its pin.
  bool pinned(const Commodity& commodity) {
    return has_pin(commodity) && !known(commodity).pin.empty();
  }
  static bool has_pin(const Commodity& commodity) {
    return commodity.constraints != nullptr && !commodity.constraints->pinned_arcs.empty();
  }
  // An allowed list with few segments, valid until the next call. Empty if there is none.
  PathView any(const Commodity& commodity);

  // Whether its tags and nodes let the commodity cross the arc.
  bool open(const Commodity& commodity, ArcId arc) const;
  Reach reach(const Commodity& commodity, PathView list);

 private:
  struct Known {
    Path list;
    std::uint32_t drains = 0;
    // Empty unless it is allowed.
    Path pin;
  };
  // A way from a node to the target.
  struct Tail {
    NodeId node{};
    Reach reach;
    std::uint32_t segments = 0;
    ArcId first = kNone<ArcId>;
    std::size_t rest = 0;
  };
  class Search;

  Reach reach_of_arc(const Commodity& commodity, ArcId arc) const;
  Reach reach_of_segment(const Commodity& commodity, ArcId segment);
  std::uint32_t fewest_drains_on_a_path(const Commodity& commodity);
  const Known& known(const Commodity& commodity);

  const Graph* graph_;
  DrainRule drain_rule_;
  Spread spread_;
  PerNode<Reach> reaches_;
  std::map<std::tuple<const Constraints*, NodeId, NodeId>, Known> known_;
};

}  // namespace fluxo
