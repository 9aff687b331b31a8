#include "clients/connect/topology/overlay.h"

#include <algorithm>
#include <utility>

#include "clients/formats/routers/dump_changes.h"
#include "solver/model/segments.h"

namespace fluxo::connect {
namespace {

// 0 stands for none.
template <class Value>
Value laid_over(Value live, Value given, Value& given_before) {
  const Value before = std::exchange(given_before, given);
  return given != 0 || live == before ? given : live;
}

// An empty one if there is none.
template <class Element>
const Element& live_one(const std::map<std::string_view, const Element*>& live,
                        const std::string& id) {
  const auto found = live.find(id);
  return found == live.end() ? Element::default_instance() : *found->second;
}

// The daemon would refuse the whole batch, even for a limit on a node that is lost.
void lift_limits_if_too_large(const formats::Reading& reading, const v1::Network& live,
                              v1::Network& network) {
  const auto seen = formats::by_id(network.nodes());
  std::vector<const v1::Node*> lost;
  for (const v1::Node& node : live.nodes()) {
    if (!seen.contains(node.id())) {
      lost.push_back(&node);
    }
  }
  if (seen.size() + lost.size() <= kMostIgpNodes) {
    return;
  }
  reading.warn(fmt::format("no node has a depth limit, since segments work on up to {} nodes",
                           kMostIgpNodes));
  for (const v1::Node* node : lost) {
    if (node->has_max_segments()) {
      (*network.add_nodes() = *node).set_down(true);
    }
  }
  for (v1::Node& node : *network.mutable_nodes()) {
    node.set_max_segments(0);
  }
}

void warn_of_no_capacity(const formats::Reading& reading, const v1::Network& network) {
  if (const auto count = std::ranges::count_if(network.arcs(), lacks_capacity); count > 0) {
    reading.warn(fmt::format(
        "arcs that have no capacity carry nothing, so the predicted loads are wrong: {}, such as "
        "{}; give one in the routers, with `fluxo link set`, or with --default-capacity",
        count, quote(std::ranges::find_if(network.arcs(), lacks_capacity)->id())));
  }
}

}  // namespace

v1::Network Overlay::wanted(const formats::Reading& reading, const v1::Network& live,
                            const View& view) {
  const auto nodes = formats::by_id(live.nodes());
  const auto arcs = formats::by_id(live.arcs());
  std::erase_if(nodes_, [&](const auto& entry) { return !nodes.contains(entry.first); });
  std::erase_if(arcs_, [&](const auto& entry) { return !arcs.contains(entry.first); });
  v1::Network network = view.network;
  for (v1::Node& node : *network.mutable_nodes()) {
    const v1::Node& old = live_one(nodes, node.id());
    if (const auto router = view.heard.find(node.id()); router != view.heard.end()) {
      lay_node(old, router->second, node);
    } else if (!old.id().empty()) {
      node = old;
    }
  }
  for (v1::Arc& arc : *network.mutable_arcs()) {
    if (!view.spared.contains(arc.id())) {
      lay_arc(live_one(arcs, arc.id()), arc);
    }
  }
  if (!settings_.ignore_depth_limits) {
    lift_limits_if_too_large(reading, live, network);
  }
  warn_of_no_capacity(reading, network);
  return network;
}

void Overlay::lay_node(const v1::Node& live, const formats::Router& router, v1::Node& node) {
  OfNode& given = nodes_[node.id()];
  const std::uint32_t sid = laid_over(live.node_sid(), node.node_sid(), given.sid);
  node.set_node_sid(router.unusable_sid ? 0 : sid);
  const std::uint32_t limit = std::min(router.max_segments, kMostSegments);
  if (limit == 0 || settings_.ignore_depth_limits) {
    return;
  }
  // A limit that equals the router's at first sight was most likely set by an earlier run.
  const std::uint32_t ours = given.max_segments == 0 ? limit : given.max_segments;
  given.max_segments = ours;
  if (live.max_segments() == 0 || limit < live.max_segments() || live.max_segments() == ours) {
    node.set_max_segments(given.max_segments = limit);
  }
}

void Overlay::lay_arc(const v1::Arc& live, v1::Arc& arc) {
  // A failure stays a mere report, which `undo` passes over, whatever else the last word on it
  // says.
  if (arc.down() && !live.id().empty()) {
    (arc = live).set_down(true);
    return;
  }
  // Every link has a metric. So this report has lost its values, and withdraws none.
  if (!arc.has_capacity() && !arc.has_cost() && !live.id().empty()) {
    (arc = live).set_down(false);
    return;
  }
  OfArc& given = arcs_[arc.id()];
  arc.set_adjacency_sid(laid_over(live.adjacency_sid(), arc.adjacency_sid(), given.sid));
  arc.set_delay_ms(laid_over(live.delay_ms(), arc.delay_ms(), given.delay_ms));
  if (!arc.has_capacity()) {
    arc.set_capacity(live.capacity() > 0 ? live.capacity()
                                         : settings_.default_capacity.value_or(0));
  }
  if (!arc.has_cost()) {
    arc.set_cost(live.has_cost() ? live.cost() : 1);
  }
}

}  // namespace fluxo::connect
