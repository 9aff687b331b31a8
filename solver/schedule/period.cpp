#include "solver/schedule/period.h"

#include <set>

#include <fmt/core.h>

#include "solver/model/input_error.h"
#include "solver/model/network_editor.h"
#include "solver/model/under_policy.h"

namespace fluxo {
namespace {

// Each takes about a kilobyte, for its route, its ways in the search, and the answer.
constexpr std::size_t kMostPeriodDemands = 5'000'000;
constexpr std::size_t kMostPeriodArcs = 20'000'000;

// Whether same(a, b) holds for the elements in each slot.
template <class Elements, class Same>
bool all_alike(const Elements& ours, const Elements& theirs, Same same) {
  bool alike = ours.slot_count() == theirs.slot_count();
  for (const auto id : alike ? ours.slots() : decltype(ours.slots())()) {
    alike = alike && same(ours[id], theirs[id]);
  }
  return alike;
}

Network network_in(const Period& period, const Network& network) {
  NetworkEditor editor(network);
  if (period.matrix) {
    editor(*period.matrix);
  }
  return apply_changes(std::move(editor).finish().network, period.changes).network;
}

void check_wiring(const Network& network, const Network& changed) {
  const auto same_node = [](const Node& a, const Node& b) { return a.name == b.name; };
  const auto same_arc = [](const Arc& a, const Arc& b) {
    return a.name == b.name && a.source == b.source && a.target == b.target;
  };
  if (!all_alike(network.nodes(), changed.nodes(), same_node) ||
      !all_alike(network.arcs(), changed.arcs(), same_arc)) {
    throw InputError(
        "a period cannot add, remove or rewire nodes and arcs; put all of them in the network, and "
        "take them down in the periods that lack them");
  }
}

void add_new_demands(const Network& network, Demands& all) {
  network.demands().for_each([&](DemandId, const Demand& demand) {
    const std::optional<DemandId> known = all.find(demand.name);
    if (!known) {
      all.edit(all.insert(demand)).volume = 0;
    } else if (all[*known].source != demand.source || all[*known].target != demand.target) {
      throw InputError(
          fmt::format("demand {} has other ends than in an earlier period", quote(demand.name)));
    }
  });
}

// Neighbouring periods with the same topology share one graph, which spares the search much work.
Network aligned(const Network& network, Demands demands, const Policy& policy,
                const Network* previous) {
  std::vector<DemandId> own;
  network.demands().for_each([&](DemandId id, const Demand& demand) {
    own.push_back(demands.namesake(network.demands(), id));
    demands.edit(own.back()) = demand;
  });
  const bool same = previous != nullptr &&
                    all_alike(network.nodes(), previous->nodes(), std::equal_to<>()) &&
                    all_alike(network.arcs(), previous->arcs(), std::equal_to<>());
  const Network& topology = same ? *previous : network;
  return under(policy,
               {network.name(), topology.nodes(), topology.arcs(), std::move(demands),
                topology.shared_graph()},
               own, previous != nullptr ? &previous->graph() : nullptr);
}

void check_size(std::size_t periods, std::size_t count, const char* what, std::size_t most) {
  if (periods * count > most) {
    throw InputError(
        fmt::format("a schedule may have up to {} pairs of a period and one of its {}, "
                    "and this has {} periods and {} {}",
                    most, what, periods, count, what),
        InputError::Kind::kOverLimit);
  }
}

}  // namespace

Timeline timeline_of(const Network& network, std::span<const Period> periods, ChangeUnit unit,
                     const Policy& policy) {
  if (periods.empty()) {
    throw InputError("a schedule needs at least one period");
  }
  check_size(periods.size(), network.arcs().size(), "arcs", kMostPeriodArcs);
  const auto in_each = [&](const auto& work) {
    for (std::size_t i = 0; i < periods.size(); ++i) {
      try {
        work(i);
      } catch (const InputError& error) {
        throw error.at("period " + quote(periods[i].name));
      }
    }
  };
  std::vector<Timeline::Entry> entries;
  std::set<std::string_view> names;
  Demands all;
  in_each([&](std::size_t i) {
    if (!names.insert(periods[i].name).second) {
      throw InputError("an earlier period has the same name");
    }
    entries.push_back({network_in(periods[i], network), periods[i].budget});
    check_wiring(network, entries.back().network);
    add_new_demands(entries.back().network, all);
    check_size(periods.size(), all.size(), "demands", kMostPeriodDemands);
  });
  in_each([&](std::size_t i) {
    entries[i].network =
        aligned(entries[i].network, all, policy, i > 0 ? &entries[i - 1].network : nullptr);
    if (may_split(policy, entries[i].network.demands())) {
      throw InputError("a schedule does not go with max_paths above 1");
    }
  });
  return {std::move(entries), unit, policy.max_steered};
}

}  // namespace fluxo
