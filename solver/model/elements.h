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

  bool operator==(const Arc&) const = default;
};

struct ArcCost {
  ArcId arc{};
  double cost = 0;

  bool operator==(const ArcCost&) const = default;
};

// One demand's own costs, sorted by arc.
using ArcCosts = std::vector<ArcCost>;

struct Demand {
  std::string name;
  NodeId source{};
  NodeId target{};
  double volume = 0;
  std::int32_t priority = 0;
  // Null for a demand that pays each arc's own cost.
  std::shared_ptr<const ArcCosts> arc_costs;

  bool operator==(const Demand&) const = default;
};

using Nodes = Table<NodeId, Node>;
using Arcs = Table<ArcId, Arc>;
using Demands = Table<DemandId, Demand>;

}  // namespace fluxo
