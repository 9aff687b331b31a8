#pragma once

#include "solver/paths/constrained_finder.h"
#include "solver/segments/list_fitter.h"
#include "solver/segments/list_tree.h"

namespace fluxo {

// What the relaxation prices segment lists by, besides the arcs' weights.
struct ListPrices {
  // Under the weights of a commodity with no costs of its own, and with drained arcs barred.
  SegmentLengths lengths;
  // For each steered commodity.
  double steer_price = 0;
  // Steering is not worth a look if it can save no more than this on a unit of volume.
  double indifference = 0;
};

// The shortest allowed lists of one group's commodities. Most are on the group's ListTree. For a
// commodity that has its own costs, or is not allowed that list, one is fitted to its shortest
// path. A workspace: it borrows the graph.
class GroupLists {
 public:
  explicit GroupLists(const Graph& graph)
      : graph_(&graph), undrained_(graph, Tree::Drains::kIgnored), fitter_(graph) {}

  // The tree was grown with the weights. Borrows all until the next call.
  void grow(const ListPrices& prices, const Tree& tree, const PerArc<double>& weights);

  // Lengths are per unit of volume, and include the price of steering.
  double length(const Commodity& commodity, PathView list);
  Found shortest(const Commodity& commodity, ConstrainedFinder& constrained);
  // The list that the last call of shortest() found for this commodity.
  void append_shortest(const Commodity& commodity, Path& list);

  // Whether the commodity's lengths are those of prices().
  static bool plain(const Commodity& commodity) { return commodity.own_costs == nullptr; }
  const ListPrices& prices() const { return *prices_; }
  ListTree& tree() { return lists_; }
  ListFitter& fitter() { return fitter_; }
  double steering(const Commodity& commodity) const {
    return prices_->steer_price / commodity.volume;
  }

 private:
  Found shortest_on_tree(const Commodity& commodity);
  double undrained_distance(NodeId source);

  const Graph* graph_;
  const ListPrices* prices_ = nullptr;
  const Tree* tree_ = nullptr;
  const PerArc<double>* weights_ = nullptr;
  ListTree lists_;
  Tree undrained_;
  bool undrained_grown_ = false;
  ListFitter fitter_;
  // The last list that was found. Empty if it has yet to be read off the tree.
  Path list_;
};

}  // namespace fluxo
