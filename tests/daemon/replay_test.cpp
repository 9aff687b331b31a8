#include "daemon/store/replay.h"

#include <gmock/gmock.h>
#include <google/protobuf/text_format.h>
#include <gtest/gtest.h>

#include "daemon/store/log.h"

namespace fluxo::testing {
namespace {

store::v1::Record record_with(const std::string& rows) {
  store::v1::Record record;
  EXPECT_TRUE(google::protobuf::TextFormat::ParseFromString(rows, &record));
  record.mutable_header()->set_lineage("here");
  return record;
}

// A ==> B, by the arcs "upper" and "lower". Both demands take the first.
constexpr const char* kTwoArcCheckpoint = R"(
  nodes { slot: 0 id: "A" }
  nodes { slot: 1 id: "B" }
  arcs { slot: 0 id: "upper" target: 1 capacity: 10 cost: 1 }
  arcs { slot: 1 id: "lower" target: 1 capacity: 10 cost: 2 }
  demands { slot: 0 id: "x" target: 1 volume: 1 }
  demands { slot: 1 id: "y" target: 1 volume: 2 }
  routes { slot: 0 state: 1 arcs: 0 }
  routes { slot: 1 state: 1 arcs: 0 })";

// The parameter says whether a commit is followed as a standby does, or read at a start.
class ReplayTest : public ::testing::TestWithParam<bool> {
 protected:
  static State after_commit(const std::string& rows) {
    Replay replay;
    replay.apply(record_with(kTwoArcCheckpoint));
    if (GetParam()) {
      State before = std::move(replay).finish().state;
      replay = Replay(std::move(before));
    }
    replay.apply(record_with(rows));
    return std::move(replay).finish().state;
  }
};

INSTANTIATE_TEST_SUITE_P(Following, ReplayTest, ::testing::Bool());

TEST_P(ReplayTest, LoadsFollowNewVolumesAndRoutes) {
  const State state =
      after_commit("volume_slots: 0 volumes: 5 routes { slot: 1 state: 1 arcs: 1 }");
  EXPECT_EQ(state.routing.load(ArcId{0}), 5);
  EXPECT_EQ(state.routing.load(ArcId{1}), 2);
  EXPECT_EQ(state.summary.cost, 9);
}

TEST_P(ReplayTest, ANameMayMoveToAnEarlierSlot) {
  const State state =
      after_commit(R"(demands { slot: 0 id: "y" target: 1 volume: 4 } demands { slot: 1 })");
  EXPECT_EQ(state.network.demands().size(), 1);
  EXPECT_EQ(state.network.demands().find("y"), DemandId{0});
  EXPECT_EQ(state.summary.cost, 4);
}

TEST_P(ReplayTest, DamageIsNamed) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {R"(nodes { slot: 2 id: "A" })", "used twice"},
      {R"(arcs { slot: 2 id: "far" target: 7 })", "missing"},
      {R"(demands { id: "x" target: 7 })", "missing"},
      {R"(demands { id: "x" target: 1 cost_arcs: 7 costs: 1 })", "missing"},
      {R"(demands { id: "x" target: 1 cost_arcs: 0 })", "costs are incomplete"},
      {R"(demands { id: "x" target: 1 constraints { pinned_arcs: "far" } })", "constraints"},
      {R"(demands { slot: 2 id: "z" target: 1 })", "no valid route"},
      {"routes { state: 1 arcs: 0 arcs: 1 }", "no valid route"},
      {"routes { state: 99 }", "unknown value"},
      {"volume_slots: 0", "volumes is incomplete"},
      {"volume_slots: 7 volumes: 1", "belongs to no demand"}};
  for (const auto& damage : cases) {
    EXPECT_THAT([&] { after_commit(damage.first); },
                ::testing::ThrowsMessage<StoreError>(::testing::HasSubstr(damage.second)))
        << damage.first;
  }
}

}  // namespace
}  // namespace fluxo::testing
