#pragma once

#include <initializer_list>
#include <string>
#include <vector>

#include <fmt/format.h>

#include "solver/live/reaction.h"
#include "solver/model/network_editor.h"
#include "solver/model/routing.h"
#include "solver/run/random.h"

namespace fluxo::testing {

// An arc whose name starts with its two one-letter nodes, such as "AB" or "AB2".
struct ArcSketch {
  std::string name;
  double capacity = 10;
  double cost = 1;
};

// A demand that is named in the same way.
struct DemandSketch {
  std::string name;
  double volume = 1;
};

inline AddArc add_arc(const ArcSketch& arc) {
  return {{.name = arc.name,
           .source = arc.name.substr(0, 1),
           .target = arc.name.substr(1, 1),
           .capacity = arc.capacity,
           .cost = arc.cost}};
}

inline AddDemand add_demand(const DemandSketch& demand) {
  return {{.name = demand.name,
           .source = demand.name.substr(0, 1),
           .target = demand.name.substr(1, 1),
           .volume = demand.volume}};
}

inline Network sketch(std::string_view nodes, std::initializer_list<ArcSketch> arcs,
                      std::initializer_list<DemandSketch> demands) {
  NetworkEditor editor;
  for (const char node : nodes) {
    editor(AddNode{{.name = std::string(1, node)}});
  }
  for (const ArcSketch& arc : arcs) {
    editor(add_arc(arc));
  }
  for (const DemandSketch& demand : demands) {
    editor(add_demand(demand));
  }
  return std::move(editor).finish().network;
}

//   A --1--> B --1--> D      Every arc has capacity 10, and the cost shown.
//   A --2--> C --2--> D
inline Network diamond(std::initializer_list<DemandSketch> demands) {
  return sketch("ABCD", {{"AB"}, {"BD"}, {"AC", 10, 2}, {"CD", 10, 2}}, demands);
}

inline Network changed(const Network& network, const std::vector<Change>& changes) {
  return apply_changes(network, changes).network;
}

// Each demand's first path, as a daemon gives them.
inline Routing first_routing(const Network& network, const Policy& policy = {}) {
  Routing routing;
  react({}, network, updated(policy, {.max_moves = 0}), routing);
  return routing;
}

inline SetDemand constrain(const std::string& demand, const ConstraintFields& fields) {
  return {{.name = demand, .constraints = std::make_shared<const ConstraintFields>(fields)}};
}

inline DemandId demand_named(const Network& network, std::string_view name) {
  return network.demands().find(name).value();
}

// The demand's arcs, such as "AB BD".
inline std::string path_of(const Network& network, const Routing& routing,
                           std::string_view demand) {
  std::vector<std::string> names;
  for (const ArcId arc :
       routing[network.demands().find(demand).value_or(kNone<DemandId>)].installed.path()) {
    names.push_back(network.arcs()[arc].name);
  }
  return fmt::format("{}", fmt::join(names, " "));
}

struct Shape {
  std::size_t nodes = 5;
  std::size_t arcs = 13;
  std::size_t demands = 5;
  std::size_t most_capacity = 14;
  // The unit of volumes and capacities.
  double unit = 1;
  // The chance of each oddity, such as a failure, a drain or a zero.
  double oddness = 0.06;
};

// Too large for the exhaustive search. The first has too little capacity, and the second enough.
inline constexpr Shape kMedium{
    .nodes = 20, .arcs = 110, .demands = 150, .most_capacity = 40, .oddness = 0};
inline constexpr Shape kRoomy{
    .nodes = 10, .arcs = 70, .demands = 40, .most_capacity = 50, .oddness = 0};

inline CongestionCurve random_curve(Random& random) {
  std::vector<double> breakpoints;
  std::vector<double> slopes{static_cast<double>(random.below(3))};
  for (std::size_t left = 1 + random.below(4); left > 0; --left) {
    breakpoints.push_back((breakpoints.empty() ? 0 : breakpoints.back()) + 0.05 +
                          0.5 * random.uniform());
    slopes.push_back(slopes.back() + random.around(5, 5));
  }
  return {breakpoints, slopes};
}

// Has parallel arcs, self-loops, demands that share a pair or stay at their node, own costs, and
// often a split or too little capacity.
inline Network random_network(Random& random, const Shape& shape = {}) {
  const auto odd = [&] { return random.chance(shape.oddness); };
  const auto node = [&] { return fmt::format("n{}", random.below(shape.nodes)); };
  const auto amount = [&](std::size_t most) {
    return odd() ? 0 : static_cast<double>(1 + random.below(most));
  };
  NetworkEditor editor;
  for (std::size_t i = 0; i < shape.nodes; ++i) {
    editor(AddNode{{.name = fmt::format("n{}", i),
                    .down = random.chance(shape.oddness / 4),
                    .drained = odd()}});
  }
  for (std::size_t i = 0; i < shape.arcs; ++i) {
    editor(AddArc{{.name = fmt::format("a{}", i),
                   .source = node(),
                   .target = node(),
                   .capacity = shape.unit * amount(shape.most_capacity),
                   .cost = amount(9),
                   .down = odd(),
                   .drained = odd()}});
  }
  for (std::size_t i = 0; i < shape.demands; ++i) {
    AddDemand demand{{.name = fmt::format("d{}", i),
                      .source = node(),
                      .target = node(),
                      .volume = shape.unit * amount(6)}};
    if (random.chance(3 * shape.oddness)) {
      demand.arc_costs = {{fmt::format("a{}", random.below(shape.arcs)), amount(20)}};
    }
    editor(demand);
  }
  return std::move(editor).finish().network;
}

}  // namespace fluxo::testing
