#include "solver/segments/group_lists.h"

namespace fluxo {

void GroupLists::grow(const ListPrices& prices, const Tree& tree, const PerArc<double>& weights) {
  prices_ = &prices;
  tree_ = &tree;
  weights_ = &weights;
  lists_.grow(prices.lengths, tree);
  undrained_grown_ = false;
}

double GroupLists::length(const Commodity& commodity, PathView list) {
  const double known = plain(commodity) ? prices_->lengths.of(list) : kInfinity;
  return (known < kInfinity ? known : footprint_of(*graph_, list).length(*weights_)) +
         (is_steered(list) ? steering(commodity) : 0);
}

double GroupLists::undrained_distance(NodeId source) {
  if (!graph_->has_drains()) {
    return tree_->distance(source);
  }
  if (!std::exchange(undrained_grown_, true)) {
    undrained_.grow(tree_->target(), *weights_);
  }
  return undrained_.distance(source);
}

// Of the lists that meet nothing drained, whatever the constraints.
Found GroupLists::shortest_on_tree(const Commodity& commodity) {
  const double direct = prices_->lengths.of(node_segment(commodity.source, commodity.target));
  double steered = tree_->distance(commodity.source) + steering(commodity);
  if (direct > steered + prices_->indifference) {
    steered = lists_.length(commodity.source, graph_->max_segments(commodity.source)) +
              steering(commodity);
  }
  list_.clear();
  if (direct > steered + prices_->indifference) {
    return {steered, steered};
  }
  list_.push_back(node_segment(commodity.source, commodity.target));
  return {direct, std::min(direct, steered)};
}

Found GroupLists::shortest(const Commodity& commodity, ConstrainedFinder& constrained) {
  const Found free = plain(commodity) ? shortest_on_tree(commodity) : Found();
  if (free.any() && commodity.constraints != nullptr && list_.empty()) {
    lists_.append(commodity.source, graph_->max_segments(commodity.source), list_);
  }
  if (free.any() &&
      (commodity.constraints == nullptr || fitter_.check().allows(commodity, list_))) {
    return free;
  }
  list_.clear();
  // Every path of an allowed list keeps to the constraints. But a list may have to cross more
  // drains than a path would, or be unable to force the pin.
  double least_path = undrained_distance(commodity.source);
  if (commodity.constraints == nullptr) {
    tree_->append_path(commodity.source, list_);
  } else if (const Found path = constrained.find(commodity, *tree_, *weights_, list_);
             !path.any()) {
    list_.clear();
  } else if (!graph_->has_drains() && !ListCheck::has_pin(commodity)) {
    least_path = std::max(least_path, path.bound);
  }
  const auto price = [&](ArcId arc, double share) { return share * (*weights_)[arc]; };
  const double length = fitter_.fit(commodity, {price, steering(commodity)}, list_);
  if (fitter_.check().pinned(commodity)) {
    return {length, length};
  }
  const double unless_by_igp = fitter_.check().allows_igp(commodity) ? 0 : steering(commodity);
  double bound = least_path + unless_by_igp;
  bound = free.any() && !graph_->has_drains() ? std::max(bound, free.bound) : bound;
  return {length, std::min(length, bound)};
}

void GroupLists::append_shortest(const Commodity& commodity, Path& list) {
  if (list_.empty()) {
    lists_.append(commodity.source, graph_->max_segments(commodity.source), list);
  } else {
    list.insert(list.end(), list_.begin(), list_.end());
  }
}

}  // namespace fluxo
