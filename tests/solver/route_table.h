#pragma once

#include <map>

#include <gtest/gtest.h>

#include "solver/live/rollout/transition.h"
#include "tests/solver/networks.h"

namespace fluxo::testing {

using SharesByArc = std::map<std::string, double>;

inline SharesByArc shares_by_arc(const Arcs& arcs, const Route& route) {
  SharesByArc shares;
  for (const Part& part : route.installed.parts()) {
    for (const ArcId arc : part.arcs) {
      shares[arcs[arc].name] += part.share;
    }
  }
  return shares;
}

// A controller's table of the arcs that each demand loads.
class RouteTable {
 public:
  // Follows the steps, and returns the highest utilisation that one pushes each arc to, where that
  // is above capacity.
  std::map<std::string, double> follow(const Network& network, const Transition& transition) {
    for (const std::string& demand : transition.removed) {
      table_.erase(demand);
    }
    for (const auto& [demand, route] : transition.entries) {
      if (!route.routed()) {
        table_.erase(demand);
      }
    }
    std::map<std::string, double> unsafe;
    for (const std::vector<std::uint32_t>& step : transition.rollout.steps) {
      const auto before = loads(network);
      for (const std::uint32_t i : step) {
        for (const auto& [arc, share] :
             shares_by_arc(network.arcs(), transition.entries[i].route)) {
          double& carried = table_[transition.entries[i].demand][arc];
          carried = std::max(carried, share);
        }
      }
      for (const auto& [arc, load] : loads(network)) {
        const std::optional<ArcId> id = network.arcs().find(arc);
        if (id && load > (before.contains(arc) ? before.at(arc) : 0) * (1 + 1e-13) &&
            load > network.arcs()[*id].capacity * kFitRatio) {
          unsafe[arc] = std::max(unsafe[arc], load / network.arcs()[*id].capacity);
        }
      }
      for (const std::uint32_t i : step) {
        table_[transition.entries[i].demand] =
            shares_by_arc(network.arcs(), transition.entries[i].route);
      }
    }
    return unsafe;
  }

  void expect_equal(const Network& network, const Routing& routing) const {
    EXPECT_EQ(table_.size(), routing.tally().routed_demands);
    for (const auto& [demand, arcs] : table_) {
      EXPECT_EQ(arcs, shares_by_arc(network.arcs(), routing[demand_named(network, demand)]));
    }
  }

 private:
  std::map<std::string, double> loads(const Network& network) const {
    std::map<std::string, double> result;
    for (const auto& [demand, arcs] : table_) {
      for (const auto& [arc, share] : arcs) {
        result[arc] += share * network.demands()[demand_named(network, demand)].volume;
      }
    }
    return result;
  }

  std::map<std::string, SharesByArc> table_;
};

inline void expect_honest_rollout(const Network& network, const Routing& routing,
                                  const Transition& transition, RouteTable& installed) {
  const std::map<std::string, double> unsafe = installed.follow(network, transition);
  installed.expect_equal(network, routing);
  ASSERT_EQ(transition.rollout.unsafe.size(), unsafe.size());
  for (const auto [arc, utilization] : transition.rollout.unsafe) {
    EXPECT_NEAR(utilization, unsafe.at(network.arcs()[arc].name), 1e-9);
  }
}

}  // namespace fluxo::testing
