#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "solver/model/ids.h"
#include "solver/model/table.h"

namespace fluxo {

struct Node {
  std::string name;
  std::optional<double> latitude;
  std::optional<double> longitude;
  bool down = false;
  bool drained = false;
  // Empty if it has none.
  std::string router_id;
  // The longest segment list that it can put on its own demands. 0 for no limit.
  std::uint32_t max_segments = 0;
  // The MPLS label that leads to it by the IGP. 0 if it has none.
  std::uint32_t node_sid = 0;

  bool operator==(const Node&) const = default;
};

struct Arc {
  std::string name;
  NodeId source{};
  NodeId target{};
  double capacity = 0;
  double cost = 1;
  double delay_ms = 0;
  std::string link;
  std::vector<std::string> risk_groups;
  std::vector<std::string> tags;
  bool down = false;
  bool drained = false;
  // 0 if it has none of its own.
  double igp_metric = 0;
  // Of its interfaces at the source and at the target. Each is empty if it has none.
  std::string local_address;
  std::string remote_address;
  // The MPLS label by which its source sends traffic across it. 0 if it has none.
  std::uint32_t adjacency_sid = 0;

  // What the IGP goes by. Above 0.
  double metric() const {
    const double stated = igp_metric > 0 ? igp_metric : cost;
    return stated > 0 ? stated : 1;
  }

  bool operator==(const Arc&) const = default;
};

struct ArcCost {
  ArcId arc{};
  double cost = 0;

  bool operator==(const ArcCost&) const = default;
};

// One demand's own costs, sorted by arc.
using ArcCosts = std::vector<ArcCost>;

// What a backup must not share with its primary, besides a link.
enum class Protection : std::uint8_t { kNone, kLink, kNode, kRiskGroup, kAll };

// What a demand asks of its path. Elements go by name, so that none is confused with a later one
// in its slot.
struct Constraints {
  // 0 for no limit.
  double max_delay_ms = 0;
  std::uint32_t max_hops = 0;
  // No arc may have any of the first, and every arc must have all of the second.
  std::vector<std::string> avoid_tags;
  std::vector<std::string> require_tags;
  std::vector<std::string> avoid_nodes;
  // Empty, or a simple path between the demand's ends, whatever the state of its arcs.
  std::vector<std::string> pinned_arcs;
  Protection protection = Protection::kNone;

  bool operator==(const Constraints&) const = default;
};

struct Demand {
  std::string name;
  NodeId source{};
  NodeId target{};
  double volume = 0;
  std::int32_t priority = 0;
  // 0 for the policy's.
  std::uint32_t max_paths = 0;
  // Of its policy in the router. 0 if it has none of its own.
  std::uint32_t color = 0;
  // Null for a demand that pays each arc's own cost.
  std::shared_ptr<const ArcCosts> arc_costs;
  // Null for a demand that has none.
  std::shared_ptr<const Constraints> constraints;

  bool operator==(const Demand&) const = default;
};

using Nodes = Table<NodeId, Node>;
using Arcs = Table<ArcId, Arc>;
using Demands = Table<DemandId, Demand>;

}  // namespace fluxo
