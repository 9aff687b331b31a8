#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "solver/model/elements.h"
#include "solver/model/ids.h"

namespace fluxo {

// Changes as users state them: by name, and with only the fields that they mean to set.

struct NodeFields {
  std::string name;
  std::optional<double> latitude;
  std::optional<double> longitude;
  std::optional<bool> down;
  std::optional<bool> drained;
  // Empty takes it away.
  std::optional<std::string> router_id;
  // 0 takes each of these away.
  std::optional<std::uint32_t> max_segments;
  std::optional<std::uint32_t> node_sid;
};

struct ArcFields {
  std::string name;
  std::optional<std::string> source;
  std::optional<std::string> target;
  std::optional<double> capacity;
  std::optional<double> cost;
  std::optional<double> delay_ms;
  std::optional<std::string> link;
  std::optional<std::vector<std::string>> risk_groups;
  std::optional<std::vector<std::string>> tags;
  std::optional<bool> down;
  std::optional<bool> drained;
  // 0, or an empty text, takes each of these away.
  std::optional<double> igp_metric;
  std::optional<std::string> local_address;
  std::optional<std::string> remote_address;
  std::optional<std::uint32_t> adjacency_sid;
};

using NamedCosts = std::vector<std::pair<std::string, double>>;

struct ConstraintFields {
  std::optional<double> max_delay_ms;
  std::optional<std::uint32_t> max_hops;
  std::optional<std::vector<std::string>> avoid_tags;
  std::optional<std::vector<std::string>> require_tags;
  std::optional<std::vector<std::string>> avoid_nodes;
  std::optional<std::vector<std::string>> pinned_arcs;
  std::optional<Protection> protection;
  std::optional<std::uint32_t> max_paths;
  std::optional<std::uint32_t> color;

  bool operator==(const ConstraintFields&) const = default;
};

struct DemandFields {
  std::string name;
  std::optional<std::string> source;
  std::optional<std::string> target;
  std::optional<double> volume;
  std::optional<std::int32_t> priority;
  std::optional<NamedCosts> arc_costs;
  // Null if it sets none, which keeps a large matrix small.
  std::shared_ptr<const ConstraintFields> constraints;
};

// What is set on every arc of a link or of a risk group.
struct ArcGroupFields {
  std::string name;
  std::optional<bool> down;
  std::optional<bool> drained;
  std::optional<double> capacity;
  std::optional<double> cost;
  std::optional<double> delay_ms;
  std::optional<std::vector<std::string>> risk_groups;
  std::optional<std::vector<std::string>> tags;
  std::optional<double> igp_metric;
};

struct AddNode : NodeFields {};
struct UpdateNode : NodeFields {};
struct AddArc : ArcFields {};
struct UpdateArc : ArcFields {};
struct UpdateLink : ArcGroupFields {};
struct UpdateRiskGroup : ArcGroupFields {};
struct AddDemand : DemandFields {};
// Updates the demand, or adds it if there is none of that name.
struct SetDemand : DemandFields {};

// An arc each way, with these fields. The name is the link's, or empty to name it after its ends.
struct AddLink : ArcFields {
  bool one_way = false;
};

struct RemoveLink {
  std::string name;
};
struct RemoveNode {
  std::string name;
};
struct RemoveArc {
  std::string name;
};
struct RemoveDemand {
  std::string name;
};

// Sets each of these demands and removes all others.
struct ReplaceDemands {
  std::vector<DemandFields> demands;
};

struct ScaleDemands {
  double factor = 1;
};

struct ScaleDemand {
  std::string name;
  double factor = 1;
};

using Change = std::variant<AddNode, UpdateNode, RemoveNode, AddArc, UpdateArc, RemoveArc,
                            UpdateLink, UpdateRiskGroup, AddDemand, SetDemand, RemoveDemand,
                            ReplaceDemands, ScaleDemands, ScaleDemand, AddLink, RemoveLink>;

// The slots whose element was added, edited or removed. Each list is sorted, with no repeats.
struct Touched {
  std::vector<NodeId> nodes;
  std::vector<ArcId> arcs;
  std::vector<DemandId> demands;
  // Those of `demands` that were removed, though another demand may have the slot by now.
  std::vector<DemandId> removed_demands;

  bool topology() const { return !nodes.empty() || !arcs.empty(); }
  // Leaves the lists unsorted.
  void append(const Touched& more);
  void sort();
};

template <class Id>
void sort_unique(std::vector<Id>& ids) {
  if (!std::ranges::is_sorted(ids)) {
    std::ranges::sort(ids);
  }
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
}

inline void Touched::append(const Touched& more) {
  const auto add = [](auto& to, const auto& ids) { to.insert(to.end(), ids.begin(), ids.end()); };
  add(nodes, more.nodes);
  add(arcs, more.arcs);
  add(demands, more.demands);
  add(removed_demands, more.removed_demands);
}

inline void Touched::sort() {
  sort_unique(nodes);
  sort_unique(arcs);
  sort_unique(demands);
  sort_unique(removed_demands);
}

}  // namespace fluxo
