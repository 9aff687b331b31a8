#include <gtest/gtest.h>

#include "daemon/background/heap_trimmer.h"
#include "daemon/background/live_congestion_front.h"
#include "daemon/background/live_search.h"
#include "solver/analysis/solve.h"
#include "tests/daemon/scratch.h"
#include "tests/solver/networks.h"

namespace fluxo::testing {
namespace {

// A network as it is just after loading, and a better routing of it.
class BackgroundTest : public ::testing::Test {
 protected:
  BackgroundTest() {
    engine_.join("here");
    Random random(4);
    const Network network = random_network(random, kMedium);
    engine_.submit({.content = network, .reply = [](const WriteOutcome&) {}});
    live_ = std::make_shared<LiveProblem>(engine_.next_state(), team_);
    better_.emplace(*live_->problem, solve(network, {}, {.iterations = 300}).routing, team_);
  }

  ScratchStore scratch_;
  Engine engine_{scratch_.open()};
  Team team_{1};
  std::shared_ptr<LiveProblem> live_;
  std::optional<Assignment> better_;
};

TEST_F(BackgroundTest, TheLiveSearchPublishesABetterRoutingFromTheFrontOnceItStopsGaining) {
  LiveSearch live(engine_, live_, {}, team_, {});
  live.offer(*better_, false);
  EXPECT_TRUE(better({}, better_->figures({}), engine_.feed().state()->summary));
  while (!live.resting()) {
    live.step({});
  }
  const Snapshot state = engine_.feed().state();
  EXPECT_GT(state->total_moves, 0);
  EXPECT_FALSE(better({}, better_->figures({}), state->summary, 0.01));
  EXPECT_FALSE(state->settled);
}

TEST_F(BackgroundTest, TheFrontTakesABetterRoutingFromTheLiveSearch) {
  LiveCongestionFront front(engine_.feed(), live_, team_);
  EXPECT_NE(front.best().cost(), better_->cost());
  front.offer(*better_);
  EXPECT_EQ(front.best().cost(), better_->cost());
}

TEST_F(BackgroundTest, AnOutdatedFrontKeepsItsFiguresAndLetsGoOfItsRoutings) {
  Feed& feed = engine_.feed();
  const State& state = *live_->state;
  std::weak_ptr<const Assignment> routing;
  std::string point;
  {
    LiveCongestionFront front(feed, live_, team_);
    while (!front.published()) {
      front.step({});
    }
    routing = feed.show_front(state)->points.front().assignment;
    point = feed.show_front(state)->points.front().id;
  }
  const Summary cheapest = feed.front().front->points.front().summary;
  release_outdated_routings(feed, state.revision);
  EXPECT_FALSE(routing.expired());
  EXPECT_NE(feed.front_with(point), nullptr);

  release_outdated_routings(feed, state.revision + 1);
  EXPECT_TRUE(routing.expired());
  EXPECT_EQ(feed.front().front->points.front().summary, cheapest);
  EXPECT_EQ(feed.show_front(state), nullptr);
  EXPECT_EQ(feed.front_with(point), nullptr);
}

TEST(HeapTrimmer, ATrimIsDueAfterMuchGrowthOrAfterAWhile) {
  using namespace std::chrono_literals;
  const auto due = [](std::size_t megabytes, std::size_t later_megabytes, Clock::duration after) {
    return HeapTrimmer::due({megabytes << 20U, {}},
                            {later_megabytes << 20U, Clock::time_point(after)});
  };
  EXPECT_TRUE(due(30, 140, 1s));
  EXPECT_FALSE(due(20, 40, 1s));
  EXPECT_FALSE(due(1000, 1100, 1s));
  EXPECT_TRUE(due(1000, 900, 1min));
}

}  // namespace
}  // namespace fluxo::testing
