#include "solver/segments/list_check.h"

#include <algorithm>

#include "solver/model/constraints.h"
#include "solver/model/igp/encoding.h"
#include "solver/model/igp/igp.h"

namespace fluxo {
namespace {

using Reach = ListCheck::Reach;

// Bounds a workspace's memory.
constexpr std::size_t kMostKnown = 100'000;
constexpr std::uint32_t kUnlimited = ~std::uint32_t{0};

Reach worst_of(const Reach& a, const Reach& b) {
  return {std::max(a.hops, b.hops), std::max(a.delay, b.delay), std::max(a.drains, b.drains)};
}

Reach limits_of(const Commodity& commodity) {
  const Constraints* constraints = commodity.constraints;
  const double longest = std::numeric_limits<double>::max();
  if (constraints == nullptr) {
    return {kUnlimited, longest, kUnlimited};
  }
  return {constraints->max_hops > 0 ? constraints->max_hops : kUnlimited,
          std::min(longest, delay_limit(*constraints)), kUnlimited};
}

}  // namespace

// Goes back from the target, a segment at a time. At each node it keeps the tails that no other
// beats in all respects, and tries to reach each of them from the source.
class ListCheck::Search {
 public:
  Search(ListCheck& check, const Commodity& commodity)
      : check_(&check),
        graph_(check.graph_),
        commodity_(commodity),
        limits_(limits_of(commodity)),
        floor_(check.fewest_drains_on_a_path(commodity)),
        at_node_(graph_->node_count()),
        reaches_(graph_->node_count()) {}

  Known run() && {
    add({.node = commodity_.target});
    for (std::size_t next = 0; next < tails_.size() && !done(); ++next) {
      if (tails_[next].segments + 2 <= graph_->max_segments(commodity_.source)) {
        extend(next);
      }
    }
    return std::move(best_);
  }

 private:
  bool done() const { return !best_.list.empty() && best_.drains == floor_; }
  bool takes_arcs() const { return !graph_->rules().node_segments_only; }

  void try_first(ArcId segment, std::size_t tail) {
    const Reach reach = check_->reach_of_segment(commodity_, segment) + tails_[tail].reach;
    if (reach.within(limits_) && (best_.list.empty() || reach.drains < best_.drains)) {
      best_ = {{segment}, reach.drains};
      for (; tail != 0; tail = tails_[tail].rest) {
        best_.list.push_back(tails_[tail].first);
      }
    }
  }

  void add(const Tail& tail) {
    const auto beats = [&](std::size_t other) { return tails_[other].reach.within(tail.reach); };
    if (done() || tail.node == commodity_.source || !tail.reach.within(limits_) ||
        std::ranges::any_of(at_node_[tail.node], beats)) {
      return;
    }
    const std::size_t added = at_node_[tail.node].emplace_back(tails_.size());
    tails_.push_back(tail);
    if (graph_->igp()->toward(tail.node).reaches(commodity_.source)) {
      try_first(node_segment(commodity_.source, tail.node), added);
    }
    for (const auto [head, arc] : graph_->out(commodity_.source)) {
      if (head == tail.node && takes_arcs()) {
        try_first(arc, added);
      }
    }
  }

  void extend(std::size_t rest) {
    const Tail from = tails_[rest];
    const IgpTree& tree = graph_->igp()->toward(from.node);
    reaches_[from.node] = {};
    for (const NodeId node : tree.order().subspan(1)) {
      Reach& reach = reaches_[node] = {};
      for (const auto [head, arc] : tree.next(node)) {
        reach = worst_of(reach, check_->reach_of_arc(commodity_, arc) + reaches_[head]);
      }
      add({node, reach + from.reach, from.segments + 1, node_segment(node, from.node), rest});
    }
    for (const auto [tail, arc] : graph_->in(from.node)) {
      if (takes_arcs()) {
        add({tail, check_->reach_of_arc(commodity_, arc) + from.reach, from.segments + 1, arc,
             rest});
      }
    }
  }

  ListCheck* check_;
  const Graph* graph_;
  Commodity commodity_;
  Reach limits_;
  std::uint32_t floor_;
  std::vector<Tail> tails_;
  PerNode<std::vector<std::size_t>> at_node_;
  PerNode<Reach> reaches_;
  Known best_;
};

bool ListCheck::open(const Commodity& commodity, ArcId arc) const {
  const Constraints* constraints = commodity.constraints;
  if (constraints == nullptr) {
    return true;
  }
  const Arc& element = graph_->arc_elements()[arc];
  return avoided_tag(*constraints, element) == nullptr &&
         missing_tag(*constraints, element) == nullptr &&
         std::ranges::count(constraints->avoid_nodes,
                            graph_->node_elements()[element.target].name) == 0;
}

// What is not limited stays 0, and so never tells two lists apart.
Reach ListCheck::reach_of_arc(const Commodity& commodity, ArcId arc) const {
  Reach reach{.drains = graph_->drains(arc)};
  if (const Constraints* constraints = commodity.constraints) {
    reach.hops = constraints->max_hops > 0 ? 1 : 0;
    reach.delay = constraints->max_delay_ms > 0 ? graph_->arc_elements()[arc].delay_ms : 0;
    reach.delay += open(commodity, arc) ? 0 : kInfinity;
  }
  return reach;
}

Reach ListCheck::reach_of_segment(const Commodity& commodity, ArcId segment) {
  const ArcSpan arcs = spread_.of(*graph_, {&segment, 1}).arcs();
  reaches_.resize(graph_->node_count());
  for (const ArcId arc : arcs) {
    reaches_[graph_->tail(arc)] = reaches_[graph_->head(arc)] = {};
  }
  for (const ArcId arc : arcs) {
    Reach& ahead = reaches_[graph_->head(arc)];
    ahead = worst_of(ahead, reaches_[graph_->tail(arc)] + reach_of_arc(commodity, arc));
  }
  return reaches_[graph_->end(segment)];
}

Reach ListCheck::reach(const Commodity& commodity, PathView list) {
  Reach total;
  for (const ArcId segment : list) {
    total = total + reach_of_segment(commodity, segment);
  }
  return total;
}

std::uint32_t ListCheck::fewest_drains_on_a_path(const Commodity& commodity) {
  return drain_rule_.toward(commodity.target).fewest_from(commodity.source);
}

const ListCheck::Known& ListCheck::known(const Commodity& commodity) {
  const std::tuple key(commodity.constraints, commodity.source, commodity.target);
  if (const auto found = known_.find(key); found != known_.end()) {
    return found->second;
  }
  if (known_.size() == kMostKnown) {
    known_.clear();
  }
  Known found = Search(*this, commodity).run();
  if (commodity.constraints != nullptr) {
    Path pin = pinned_path(graph_->arc_elements(), *commodity.constraints);
    if (graph_->is_path(pin, commodity.source, commodity.target) &&
        router_can_force(*graph_, pin) && graph_->drains(pin) <= found.drains &&
        reach(commodity, pin).within(limits_of(commodity))) {
      encode(*graph_, pin, found.list);
      found.pin = std::move(pin);
    }
  }
  return known_[key] = std::move(found);
}

bool ListCheck::allows(const Commodity& commodity, PathView list) {
  if (!router_takes(*graph_, commodity.source, list)) {
    return false;
  }
  if (unrestricted(commodity)) {
    return graph_->rules().forwarding != Forwarding::kIgp || !is_steered(list);
  }
  const Reach total = reach(commodity, list);
  if (!total.within(limits_of(commodity))) {
    return false;
  }
  if (!has_pin(commodity) &&
      (total.drains == 0 || total.drains == fewest_drains_on_a_path(commodity))) {
    return true;
  }
  const Known& best = known(commodity);
  return best.pin.empty() ? total.drains <= best.drains : forces(*graph_, list, best.pin);
}

PathView ListCheck::any(const Commodity& commodity) {
  return known(commodity).list;
}

}  // namespace fluxo
