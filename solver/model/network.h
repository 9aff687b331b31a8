#pragma once

#include <memory>
#include <string>
#include <utility>

#include "solver/model/elements.h"
#include "solver/model/graph.h"

namespace fluxo {

// A topology and its demands. It never changes, and is copied in constant time; NetworkEditor makes
// the next one. Searches and repairs need it under() the rules of their policy.
class Network {
 public:
  Network() : Network({}, {}, {}, {}) {}

  // The elements must refer only to each other. `graph`, if given, is that of `nodes` and `arcs`.
  Network(std::string name, Nodes nodes, Arcs arcs, Demands demands,
          std::shared_ptr<const Graph> graph = nullptr)
      : name_(std::move(name)),
        nodes_(std::move(nodes)),
        arcs_(std::move(arcs)),
        demands_(std::move(demands)),
        graph_(graph ? std::move(graph) : std::make_shared<const Graph>(nodes_, arcs_)) {}

  // The same network with other rules on segments and survival. Its graph may share the IGP's trees
  // with `earlier`, or else with this one's.
  Network under(const SegmentRules& rules, FailureKinds survive = {},
                const Graph* earlier = nullptr) const {
    if (rules == graph_->rules() && survive == graph_->survives()) {
      return *this;
    }
    return {name_, nodes_, arcs_, demands_,
            std::make_shared<const Graph>(nodes_, arcs_, rules, survive,
                                          earlier != nullptr ? earlier : graph_.get())};
  }

  const std::string& name() const { return name_; }
  const Nodes& nodes() const { return nodes_; }
  const Arcs& arcs() const { return arcs_; }
  const Demands& demands() const { return demands_; }
  const Graph& graph() const { return *graph_; }
  const std::shared_ptr<const Graph>& shared_graph() const { return graph_; }

 private:
  std::string name_;
  Nodes nodes_;
  Arcs arcs_;
  Demands demands_;
  std::shared_ptr<const Graph> graph_;
};

}  // namespace fluxo
