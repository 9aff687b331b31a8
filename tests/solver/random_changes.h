#pragma once

#include <optional>

#include "solver/model/input_error.h"
#include "tests/solver/networks.h"
#include "tests/solver/oracle.h"

namespace fluxo::testing {

// Random edits to the networks that random_network() makes with its default shape.

inline Change random_change(Random& random) {
  const auto name = [&](char kind, std::size_t count) {
    return fmt::format("{}{}", kind, random.below(count));
  };
  const auto amount = [&] { return static_cast<double>(random.below(12)); };
  const auto flag = [&] { return random.chance(0.3); };
  const std::vector<Change> changes{
      UpdateNode{{.name = name('n', 5), .down = flag()}},
      UpdateNode{{.name = name('n', 5), .drained = flag()}},
      UpdateArc{{.name = name('a', 18), .down = flag()}},
      UpdateArc{{.name = name('a', 18), .drained = flag()}},
      UpdateArc{{.name = name('a', 18), .capacity = amount(), .cost = amount()}},
      UpdateArc{{.name = name('a', 18), .target = name('n', 5)}},
      RemoveArc{name('a', 18)},
      AddArc{{name('a', 18), name('n', 5), name('n', 5), amount()}},
      AddArc{{name('a', 18), name('n', 5), name('n', 5), amount()}},
      SetDemand{{name('d', 8), name('n', 5), name('n', 5), amount()}},
      SetDemand{{.name = name('d', 8), .volume = amount()}},
      RemoveDemand{name('d', 8)}};
  return random.pick(changes);
}

inline std::optional<EditedNetwork> try_random_batch(const Network& network, Random& random) {
  try {
    return apply_changes(network, std::vector{random_change(random), random_change(random)});
  } catch (const InputError&) {
    return std::nullopt;
  }
}

enum class Constraint : std::uint8_t {
  kDelay,
  kHops,
  kAvoidTags,
  kRequireTags,
  kAvoidNodes,
  kPin,
  kLink,
  kNode,
  kRiskGroup,
  kAll,
  kMixed
};

// A delay, tags, risk groups, and sometimes a link that it shares.
inline UpdateArc random_labels(const std::string& arc, Random& random) {
  const auto some = [&](const std::vector<std::string>& names, double chance) {
    std::vector<std::string> drawn;
    std::ranges::copy_if(names, std::back_inserter(drawn),
                         [&](const auto&) { return random.chance(chance); });
    return drawn;
  };
  return {{.name = arc,
           .delay_ms = random.below(6),
           .link = random.chance(0.3) ? fmt::format("l{}", random.below(3)) : "",
           .risk_groups = some({"g0", "g1", "g2"}, 0.15),
           .tags = some({"t0", "t1"}, 0.55)}};
}

// A pin needs all of the demand's paths, so it suits only tiny networks.
inline SetDemand random_constraints(const Network& network, const Demand& demand, Constraint kind,
                                    Random& random) {
  const auto has = [&](Constraint one) {
    return kind == one || (kind == Constraint::kMixed && random.chance(0.22));
  };
  using Names = std::vector<std::string>;
  ConstraintFields fields{0, 0, Names(), Names(), Names(), Names(), Protection::kNone};
  fields.max_delay_ms = has(Constraint::kDelay) ? 2 + random.below(9) : 0;
  fields.max_hops = has(Constraint::kHops) ? 1 + random.below(3) : 0;
  fields.avoid_tags = has(Constraint::kAvoidTags) ? Names{"t0"} : Names();
  fields.require_tags = has(Constraint::kRequireTags) ? Names{"t1"} : Names();
  const auto node = id_at<NodeId>(random.below(network.nodes().size()));
  if (has(Constraint::kAvoidNodes) && node != demand.source && node != demand.target) {
    fields.avoid_nodes = {network.nodes()[node].name};
  }
  if (has(Constraint::kPin) && network.arcs().size() < 30) {
    const std::vector<Path> paths = all_paths(network, demand);
    for (const ArcId arc : paths.empty() ? Path() : random.pick(paths)) {
      fields.pinned_arcs->push_back(network.arcs()[arc].name);
    }
  }
  for (const Constraint one :
       {Constraint::kLink, Constraint::kNode, Constraint::kRiskGroup, Constraint::kAll}) {
    if (has(one)) {
      fields.protection =
          static_cast<Protection>(static_cast<int>(one) - static_cast<int>(Constraint::kPin));
    }
  }
  return constrain(demand.name, fields);
}

// Labels every arc, and gives most demands constraints of this kind.
inline Network constrained(const Network& network, Constraint kind, Random& random) {
  std::vector<Change> changes;
  network.arcs().for_each(
      [&](ArcId, const Arc& arc) { changes.emplace_back(random_labels(arc.name, random)); });
  network.demands().for_each([&](DemandId, const Demand& demand) {
    if (random.chance(0.7)) {
      changes.emplace_back(random_constraints(network, demand, kind, random));
    }
  });
  return changed(network, changes);
}

inline Network with_priorities(const Network& network, Random& random) {
  std::vector<Change> changes;
  network.demands().for_each([&](DemandId, const Demand& demand) {
    changes.emplace_back(SetDemand{{.name = demand.name, .priority = random.below(3)}});
  });
  return changed(network, changes);
}

}  // namespace fluxo::testing
