#pragma once

#include "solver/paths/constrained_finder.h"
#include "solver/paths/tree.h"
#include "solver/segments/group_lists.h"

namespace fluxo {

// The shortest allowed paths of one group's commodities. Most are on the group's tree, and a
// commodity that is not allowed the tree's path gets a search of its own. Where the graph steers,
// they are segment lists. A workspace: it borrows the graph.
class GroupPaths {
 public:
  explicit GroupPaths(const Graph& graph) : tree_(graph), constrained_(graph) {
    if (graph.steers()) {
      lists_.emplace(graph);
    }
  }

  // As in Tree. The shape may be null, and so may the prices unless the graph steers. Borrows the
  // weights and the prices until the next call.
  void grow(NodeId target, const PerArc<double>& weights, Tree::Shape* shape,
            const ListPrices* prices = nullptr) {
    weights_ = &weights;
    shape == nullptr ? tree_.grow(target, weights) : tree_.regrow(target, weights, *shape);
    if (lists_) {
      lists_->grow(*prices, tree_, weights);
    }
  }

  const Tree& tree() const { return tree_; }
  const PerArc<double>& weights() const { return *weights_; }
  ConstrainedFinder& constrained() { return constrained_; }
  // Null unless the graph steers.
  GroupLists* lists() { return lists_ ? &*lists_ : nullptr; }

  double length(const Commodity& commodity, PathView way) {
    return lists_ ? lists_->length(commodity, way) : fluxo::length(way, *weights_);
  }

  Found shortest(const Commodity& commodity) {
    if (lists_) {
      return lists_->shortest(commodity, constrained_);
    }
    if (!constrained_.unrestricted(commodity)) {
      return constrained_.find(commodity, tree_, *weights_, path_);
    }
    return {tree_.distance(commodity.source), tree_.distance(commodity.source)};
  }

  // The path that the last call of shortest() found for this commodity.
  void append_shortest(const Commodity& commodity, Path& path) {
    if (lists_) {
      lists_->append_shortest(commodity, path);
    } else if (!constrained_.unrestricted(commodity)) {
      path.insert(path.end(), path_.begin(), path_.end());
    } else {
      tree_.append_path(commodity.source, path);
    }
  }

 private:
  Tree tree_;
  const PerArc<double>* weights_ = nullptr;
  ConstrainedFinder constrained_;
  std::optional<GroupLists> lists_;
  Path path_;
};

}  // namespace fluxo
