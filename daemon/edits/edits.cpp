#include "daemon/edits/edits.h"

#include <algorithm>
#include <map>

namespace fluxo {
namespace {

// Calls visit(pairing) once for each id that one of the slots has, in either table.
template <class Id, class Element, class Slots, class Visit>
void pair_up(const Table<Id, Element>& before, const Table<Id, Element>& after, const Slots& slots,
             Visit visit) {
  for (const Id id : slots) {
    if (before.contains(id) && after.namesake(before, id) == kNone<Id>) {
      visit(Pairing<Id>{.before = id});
    }
    if (after.contains(id)) {
      visit(Pairing<Id>{before.namesake(after, id), id});
    }
  }
}

template <class Id, class Visit>
void pair_up(const Edits& edits, const std::vector<Id>* touched, Visit visit) {
  const auto& before = table_in<Id>(edits.before);
  const auto& after = table_in<Id>(edits.after);
  if (touched != nullptr) {
    pair_up(before, after, *touched, visit);
  } else {
    pair_up(before, after, IdRange<Id>(std::max(before.slot_count(), after.slot_count())), visit);
  }
}

template <class Element>
bool same_ends(const Edits& edits, const Element& before, const Element& after) {
  const auto same = [&](NodeId old, NodeId node) {
    return edits.before.nodes()[old].name == edits.after.nodes()[node].name;
  };
  return same(before.source, after.source) && same(before.target, after.target);
}

std::map<std::string_view, double> costs_by_name(const Network& network, const Demand& demand) {
  std::map<std::string_view, double> costs;
  if (demand.arc_costs) {
    for (const auto [arc, cost] : *demand.arc_costs) {
      costs.emplace(network.arcs()[arc].name, cost);
    }
  }
  return costs;
}

bool same_but_reading(const Edits& edits, Pairing<NodeId> ids) {
  Node old = edits.before.nodes()[ids.before];
  old.down = edits.after.nodes()[ids.after].down;
  return old == edits.after.nodes()[ids.after];
}

bool same_but_reading(const Edits& edits, Pairing<ArcId> ids) {
  Arc old = edits.before.arcs()[ids.before];
  const Arc& arc = edits.after.arcs()[ids.after];
  const bool ends = same_ends(edits, old, arc);
  old.source = arc.source;
  old.target = arc.target;
  old.down = arc.down;
  return ends && old == arc;
}

bool same_but_reading(const Edits& edits, Pairing<DemandId> ids) {
  const Demand& old = edits.before.demands()[ids.before];
  const Demand& demand = edits.after.demands()[ids.after];
  const bool same_slots = &edits.before.graph() == &edits.after.graph();
  const bool same_costs = (old.arc_costs == demand.arc_costs && (same_slots || !old.arc_costs)) ||
                          costs_by_name(edits.before, old) == costs_by_name(edits.after, demand);
  const bool same_constraints =
      old.constraints == demand.constraints ||
      (old.constraints && demand.constraints && *old.constraints == *demand.constraints);
  return old.priority == demand.priority && old.max_paths == demand.max_paths &&
         old.color == demand.color && same_costs && same_constraints &&
         (same_slots ? old.source == demand.source && old.target == demand.target
                     : same_ends(edits, old, demand));
}

template <class Id>
bool differs_at_most_in_reading(const Edits& edits, Pairing<Id> ids) {
  return !ids.added() && !ids.removed() && same_but_reading(edits, ids);
}

template <class Id>
std::vector<Pairing<Id>> topology_edits(const Edits& edits, const std::vector<Id>* touched) {
  std::vector<Pairing<Id>> found;
  pair_up(edits, touched, [&](Pairing<Id> ids) {
    if (!differs_at_most_in_reading(edits, ids) ||
        table_in<Id>(edits.before)[ids.before].down != table_in<Id>(edits.after)[ids.after].down) {
      found.push_back(ids);
    }
  });
  return found;
}

}  // namespace

Edits::Edits(Network old_network, Network new_network, const std::optional<Touched>& touched)
    : before(std::move(old_network)), after(std::move(new_network)) {
  nodes = topology_edits(*this, touched ? &touched->nodes : nullptr);
  arcs = topology_edits(*this, touched ? &touched->arcs : nullptr);
  pair_up(*this, touched ? &touched->demands : nullptr, [&](Pairing<DemandId> ids) {
    if (!differs_at_most_in_reading(*this, ids)) {
      demands.push_back(ids);
    } else if (before.demands()[ids.before].volume != after.demands()[ids.after].volume) {
      volumes.push_back(ids);
    }
  });
}

bool Edits::only_readings() const {
  const auto reading = [&](auto ids) { return differs_at_most_in_reading(*this, ids); };
  return demands.empty() && before.name() == after.name() && std::ranges::all_of(nodes, reading) &&
         std::ranges::all_of(arcs, reading);
}

}  // namespace fluxo
