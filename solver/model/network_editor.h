#pragma once

#include <set>
#include <span>
#include <string>

#include "solver/model/change.h"
#include "solver/model/network.h"

namespace fluxo {

struct EditedNetwork {
  Network network;
  Touched touched;
};

// Checks changes and applies them, in order, to a copy of a network. Every method throws an
// InputError for a bad change, after which the editor must be dropped; the original is unharmed.
class NetworkEditor {
 public:
  explicit NetworkEditor(const Network& network = {});

  // Both only make the adding of many demands quicker: say how many will come, and each one's name
  // a few demands ahead.
  void expect_demands(std::size_t count) { demands_.reserve(demands_.size() + count); }
  [[gnu::always_inline]] void expect_demand(std::string_view name) const {
    demands_.prefetch(name);
  }

  void set_name(const std::string& name);
  void apply(const Change& change);

  void operator()(const AddNode& change);
  void operator()(const UpdateNode& change);
  void operator()(const RemoveNode& change);
  void operator()(const AddArc& change);
  void operator()(const UpdateArc& change);
  void operator()(const RemoveArc& change);
  void operator()(const AddLink& change);
  void operator()(const UpdateLink& change);
  void operator()(const RemoveLink& change);
  void operator()(const UpdateRiskGroup& change);
  void operator()(const AddDemand& change);
  void operator()(const SetDemand& change);
  void operator()(const RemoveDemand& change);
  void operator()(const ReplaceDemands& change);
  void operator()(const ScaleDemands& change);
  void operator()(const ScaleDemand& change);

  // Also checks that nothing still uses a removed node, and that every pin is still a path.
  EditedNetwork finish() &&;

 private:
  NodeId node_named(std::string_view name) const;
  static Node edited(Node node, const NodeFields& fields);
  Arc edited(Arc arc, const ArcFields& fields) const;
  Demand edited(Demand demand, const DemandFields& fields) const;
  std::shared_ptr<const ArcCosts> resolved(const NamedCosts& costs) const;
  void update_arcs(std::span<const ArcId> arcs, const ArcGroupFields& fields);
  DemandId add_demand(const DemandFields& fields);
  DemandId set_demand(const DemandFields& fields, DemandId likely = kNone<DemandId>);
  void remove_demand(DemandId id);
  void scale(DemandId id, double factor);
  void forget_costs_of_removed_arcs();
  void erase_removed_nodes();

  std::string name_;
  Nodes nodes_;
  Arcs arcs_;
  Demands demands_;
  std::shared_ptr<const Graph> graph_;
  Touched touched_;
  // A node keeps its slot until finish(), so that its arcs and demands may be removed after it.
  std::set<NodeId> removed_nodes_;
  // Arcs whose removal the demands' own costs do not reflect yet.
  std::set<ArcId> removed_arcs_;
  // Whether an arc was removed, or given other ends.
  bool rewired_ = false;
};

// Applies a batch. An error names the change by its place, as in `changes[2]: arc "a": ...`.
EditedNetwork apply_changes(const Network& network, std::span<const Change> changes);

}  // namespace fluxo
