#include "daemon/store/store.h"

#include <gtest/gtest.h>

#include "solver/live/repair/repair.h"
#include "tests/daemon/scratch.h"
#include "tests/solver/networks.h"

namespace fluxo::testing {
namespace {

void commit_changes(Store& store, State& state, const std::vector<Change>& changes) {
  auto [network, touched] = apply_changes(state.network, changes);
  state.network = network;
  const std::vector<DemandId> routes =
      repair(network, state.policy, touched, state.routing).changed;
  WriteNotes notes;
  notes.receipts.add({std::to_string(++state.revision), 7, state.revision, ++state.version});
  store.commit(state, {.touched = touched, .routes = routes}, notes);
}

void expect_same_elements(const State& a, const State& b) {
  ASSERT_EQ(a.network.nodes().size(), b.network.nodes().size());
  ASSERT_EQ(a.network.arcs().size(), b.network.arcs().size());
  ASSERT_EQ(a.network.demands().size(), b.network.demands().size());
  a.network.nodes().for_each(
      [&](NodeId id, const Node& node) { EXPECT_EQ(node, b.network.nodes()[id]); });
  a.network.arcs().for_each(
      [&](ArcId id, const Arc& arc) { EXPECT_EQ(arc, b.network.arcs()[id]); });
  a.network.demands().for_each([&](DemandId id, Demand demand) {
    const Demand& other = b.network.demands()[id];
    if (demand.arc_costs && other.arc_costs && *demand.arc_costs == *other.arc_costs) {
      demand.arc_costs = other.arc_costs;
    }
    if (demand.constraints && other.constraints && *demand.constraints == *other.constraints) {
      demand.constraints = other.constraints;
    }
    EXPECT_EQ(demand, other);
    EXPECT_TRUE(same_path(a.routing[id].installed.backup(), b.routing[id].installed.backup()));
    EXPECT_EQ(a.routing[id].state, b.routing[id].state);
    EXPECT_TRUE(a.routing[id].installed.same_paths(b.routing[id].installed));
  });
}

TEST(Store, RecoversEveryFieldAndSlot) {
  const ScratchStore scratch;
  State state;
  {
    Store store(scratch.open());
    state = store.recover();
    store.log().join("here", [] {});
    Random random(3);
    state.network = random_network(random, {.nodes = 9, .arcs = 20, .demands = 30, .oddness = 0.2});
    using Names = std::vector<std::string>;
    const Names names{"x", "y"};
    state.network = changed(state.network, {AddNode{{.name = "A"}}, AddNode{{.name = "B"}},
                                            AddArc{{"AB1", "A", "B", 9, 1, 0, "", {}, names}},
                                            AddArc{{"AB2", "A", "B", 9, 1, 0, "", {}, names}},
                                            add_demand({"AB"}), add_demand({"ABlarge", 99}),
                                            constrain("AB", {1.5, 2, Names{"z"}, names, Names{"n0"},
                                                             Names{"AB2"}, Protection::kAll})});
    state.routing = first_routing(state.network, {.on_overload = OverloadAction::kShed});
    store.commit(state, {.replaced = true}, {});
    state.policy = {.objective = Objective::kBlend,
                    .blend_weight = 0.25,
                    .congestion = random_curve(random),
                    .utilization_ceiling = 0.5,
                    .congestion_ceiling = 6,
                    .max_moves = 0,
                    .min_gain = 0.5,
                    .on_overload = OverloadAction::kShed,
                    .flap_hold_seconds = 0};
    state.proof = {.bound = 1,
                   .fitting_bound = 2,
                   .overload_price = 3,
                   .overloaded = true,
                   .optimum = Proof::Optimum{4, 1e9},
                   .capped = {5, 6, kInfinity},
                   .least_peak = 7,
                   .least_congestion = 8,
                   .must_shed = true,
                   .least_shed = 9};
    state.frozen = true;
    state.total_moves = 11;
    state.moves_spent = 12;
    state.settled = false;
    commit_changes(
        store, state,
        {RemoveDemand{"d3"}, RemoveArc{"a1"}, RemoveArc{"a19"},
         UpdateNode{{.name = "n1", .latitude = -1.5, .longitude = 0}},
         UpdateArc{{.name = "a2", .delay_ms = 4, .link = "l", .risk_groups = names, .tags = names}},
         SetDemand{{.name = "d4", .priority = -2}}, SetDemand{{.name = "d5", .volume = 0.125}}});
  }
  Store store(scratch.open());
  const State recovered = store.recover();
  expect_same_elements(state, recovered);
  EXPECT_EQ(recovered.policy, state.policy);
  EXPECT_EQ(recovered.summary, state.routing.summary(state.network, state.policy, state.proof));
  const auto header = [](const State& s) {
    return std::tie(s.lineage, s.revision, s.version, s.total_moves, s.moves_spent, s.settled,
                    s.frozen, s.proof.capped.bound, s.proof.capped.peak, s.proof.capped.congestion,
                    s.proof.least_peak, s.proof.least_congestion, s.proof.must_shed,
                    s.proof.least_shed);
  };
  EXPECT_EQ(header(recovered), header(state));
}

TEST(Store, StopsGrowingAndKeepsItsReceiptsThroughCheckpoints) {
  const ScratchStore scratch;
  State state;
  {
    Store store(scratch.open());
    state = store.recover();
    store.log().join("here", [] {});
    commit_changes(store, state, {AddNode{{.name = "A"}}, add_arc({"AA"})});
    for (int round = 0; round < 40; ++round) {  // about 1 MB each
      const std::vector<std::string> tags(1000, std::string(1000, 'x') + std::to_string(round));
      commit_changes(store, state, {UpdateArc{{.name = "AA", .tags = tags}}});
    }
  }
  EXPECT_LT(scratch.bytes(), 22'000'000);
  Store store(scratch.open());
  expect_same_elements(state, store.recover());
  ASSERT_NE(store.receipts().find("1"), nullptr);
  EXPECT_EQ(store.receipts().find("1")->fingerprint, 7);
  EXPECT_EQ(store.receipts().find("42"), nullptr);
}

}  // namespace
}  // namespace fluxo::testing
