#pragma once

#include "solver/model/graph.h"

namespace fluxo {

// Each arc's weight, cost_weight x cost + price, as one demand at a time sees it.
class ArcWeights {
 public:
  // Borrows the graph.
  ArcWeights(const Graph& graph, double cost_weight, PerArc<double> prices)
      : graph_(&graph), cost_weight_(cost_weight), prices_(std::move(prices)), weights_(prices_) {
    for (const ArcId arc : graph.arcs()) {
      set(arc, graph.costs()[arc]);
    }
  }

  // The weights for a demand with these own costs, which may be null. Valid until the next call,
  // and `own` must live until then.
  const PerArc<double>& seen_by(const ArcCosts* own) {
    if (own != own_) {
      for (const ArcCost& entry : entries(own_)) {
        set(entry.arc, graph_->costs()[entry.arc]);
      }
      for (const ArcCost& entry : entries(own)) {
        set(entry.arc, entry.cost);
      }
      own_ = own;
    }
    return weights_;
  }

 private:
  static std::span<const ArcCost> entries(const ArcCosts* costs) {
    return costs == nullptr ? std::span<const ArcCost>() : *costs;
  }
  void set(ArcId arc, double cost) { weights_[arc] = cost_weight_ * cost + prices_[arc]; }

  const Graph* graph_;
  double cost_weight_;
  PerArc<double> prices_;
  PerArc<double> weights_;
  const ArcCosts* own_ = nullptr;
};

}  // namespace fluxo
