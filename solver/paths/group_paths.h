#pragma once

#include "solver/paths/constrained_finder.h"
#include "solver/paths/tree.h"

namespace fluxo {

// The shortest allowed paths of one group's commodities. Most are on the group's tree, and a
// commodity that is not allowed the tree's path gets a search of its own. A workspace: it borrows
// the graph.
class GroupPaths {
 public:
  explicit GroupPaths(const Graph& graph) : tree_(graph), constrained_(graph) {}

  // As in Tree. The shape may be null. Borrows the weights until the next call.
  void grow(NodeId target, const PerArc<double>& weights, Tree::Shape* shape) {
    weights_ = &weights;
    shape == nullptr ? tree_.grow(target, weights) : tree_.regrow(target, weights, *shape);
  }

  const Tree& tree() const { return tree_; }
  const PerArc<double>& weights() const { return *weights_; }
  ConstrainedFinder& constrained() { return constrained_; }

  Found shortest(const Commodity& commodity) {
    if (commodity.constraints != nullptr) {
      return constrained_.find(commodity, tree_, *weights_, path_);
    }
    return {tree_.distance(commodity.source), tree_.distance(commodity.source)};
  }

  // The path that the last call of shortest() found for this commodity.
  void append_shortest(const Commodity& commodity, Path& path) const {
    if (commodity.constraints != nullptr) {
      path.insert(path.end(), path_.begin(), path_.end());
    } else {
      tree_.append_path(commodity.source, path);
    }
  }

 private:
  Tree tree_;
  const PerArc<double>* weights_ = nullptr;
  ConstrainedFinder constrained_;
  Path path_;
};

}  // namespace fluxo
