#include <gtest/gtest.h>

#include "daemon/background/live_front.h"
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
  LiveFront front(engine_.feed(), live_, team_);
  EXPECT_NE(front.best().cost(), better_->cost());
  front.offer(*better_);
  EXPECT_EQ(front.best().cost(), better_->cost());
}

}  // namespace
}  // namespace fluxo::testing
