#include "clients/formats/topology.h"

#include <algorithm>
#include <cmath>

#include "clients/formats/links.h"

namespace fluxo::formats {

void Topology::add_node(const std::string& key, const std::string& label) {
  if (!places_.emplace(key, network_.nodes_size()).second) {
    throw InputError(fmt::format("node {} is listed twice", quote(key)));
  }
  network_.add_nodes()->set_id(label.empty() ? key : label);
  keys_.push_back(key);
}

void Topology::locate(double latitude, double longitude) {
  off_the_globe_ = off_the_globe_ || !(std::abs(latitude) <= 90 && std::abs(longitude) <= 180);
  v1::Node& node = *network_.mutable_nodes()->rbegin();
  node.set_latitude(latitude);
  node.set_longitude(longitude);
}

void Topology::set_state(bool down, bool drained) {
  v1::Node& node = *network_.mutable_nodes()->rbegin();
  node.set_down(down);
  node.set_drained(drained);
}

void Topology::set_sid(std::uint32_t label) {
  network_.mutable_nodes()->rbegin()->set_node_sid(label);
}

// Nodes that share a label stay apart, as LABEL#KEY.
void Topology::name_nodes() {
  if (std::exchange(named_, true)) {
    return;
  }
  std::unordered_map<std::string, int> uses;
  for (const v1::Node& node : network_.nodes()) {
    ++uses[node.id()];
  }
  UniqueNames names;
  auto key = keys_.begin();
  for (v1::Node& node : *network_.mutable_nodes()) {
    const bool shared = uses[node.id()] > 1;
    renamed_ += shared ? 1U : 0U;
    node.set_id(names.take(shared ? node.id() + "#" + *key : node.id()));
    ++key;
  }
}

const std::string& Topology::id_of(std::string_view field, const std::string& key) {
  name_nodes();
  const auto place = places_.find(key);
  if (place == places_.end()) {
    throw InputError(fmt::format("{}: unknown node {}", field, quote(key)));
  }
  return network_.nodes(place->second).id();
}

void Topology::add_arc(v1::Arc arc) {
  if (arc.id().empty()) {
    arc.set_id(arc_names_.take(arc.source() + ">" + arc.target()));
  } else if (arc_names_.take(arc.id()) != arc.id()) {
    throw InputError(fmt::format("arc {} is listed twice", quote(arc.id())));
  }
  *network_.add_arcs() = std::move(arc);
}

void Topology::add_edge(v1::Arc edge, Direction direction, const WayBack& back) {
  edge.set_source(id_of("source", edge.source()));
  edge.set_target(id_of("target", edge.target()));
  if (direction == Direction::kTwoWay) {
    if (edge.link().empty()) {
      edge.set_link(
          link_names_.take(edge.id().empty() ? edge.source() + "-" + edge.target() : edge.id()));
    }
    edge.clear_id();
    add_arc(edge);
    edge.mutable_source()->swap(*edge.mutable_target());
    if (back.capacity) {
      edge.set_capacity(*back.capacity);
    }
    if (back.cost) {
      edge.set_cost(*back.cost);
    }
    if (back.igp_metric) {
      edge.set_igp_metric(*back.igp_metric);
    }
    edge.set_delay_ms(back.delay_ms.value_or(edge.delay_ms()));
  }
  add_arc(std::move(edge));
}

v1::Network Topology::finish(const Reading& reading) && {
  name_nodes();
  if (renamed_ > 0) {
    reading.note(fmt::format("{} nodes share a label, and are called LABEL#ID", renamed_));
  }
  if (off_the_globe_) {
    reading.note("its coordinates are not all latitudes and longitudes, and are left out");
    for (v1::Node& node : *network_.mutable_nodes()) {
      node.clear_latitude();
      node.clear_longitude();
    }
  }
  if (const auto free = std::ranges::count(network_.arcs(), false, &v1::Arc::has_cost); free > 0) {
    // Beside metrics of 10 or 1,000, such an arc draws traffic.
    free == network_.arcs_size()
        ? reading.note("it has no costs, so each hop costs 1")
        : reading.warn(fmt::format("{} arcs have no cost, and get the cost 1", free));
  }
  if (network_.arcs_size() > 0 && !has_reverse_arcs(network_)) {
    reading.warn(
        "no arc has its reverse; if each is a link that works both ways, add --direction two-way");
  }
  pair_into_links(network_);
  return std::move(network_);
}

}  // namespace fluxo::formats
