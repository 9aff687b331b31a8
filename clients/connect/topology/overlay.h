#pragma once

#include <cstdint>
#include <map>
#include <string>

#include "clients/connect/topology/topology_settings.h"
#include "clients/connect/topology/view.h"

namespace fluxo::connect {

inline bool lacks_capacity(const v1::Arc& arc) {
  return arc.capacity() == 0 && !arc.down();
}

// Lays a view over the daemon's values. What a router gives wins. What it does not give stays as
// the daemon has it, unless the router gave that very value before and has now withdrawn it.
//
// It remembers what the routers gave. So work on a copy, and keep that once the daemon has the
// result.
class Overlay {
 public:
  explicit Overlay(const TopologySettings& settings) : settings_(settings) {}

  // The view's nodes and arcs, with the values that the daemon should have.
  v1::Network wanted(const formats::Reading& reading, const v1::Network& live, const View& view);

 private:
  struct OfNode {
    std::uint32_t sid = 0;
    // What this connector last set. Any lower limit is someone else's.
    std::uint32_t max_segments = 0;
  };
  struct OfArc {
    std::uint32_t sid = 0;
    double delay_ms = 0;
  };

  void lay_node(const v1::Node& live, const formats::Router& router, v1::Node& node);
  void lay_arc(const v1::Arc& live, v1::Arc& arc);

  TopologySettings settings_;
  std::map<std::string, OfNode> nodes_;
  std::map<std::string, OfArc> arcs_;
};

}  // namespace fluxo::connect
