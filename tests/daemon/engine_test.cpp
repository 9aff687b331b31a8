#include "daemon/engine/engine.h"

#include <future>

#include <gtest/gtest.h>

#include "solver/analysis/pareto.h"
#include "solver/model/input_error.h"
#include "tests/daemon/scratch.h"
#include "tests/solver/networks.h"

namespace fluxo::testing {
namespace {

class EngineTest : public ::testing::Test {
 protected:
  EngineTest() {
    engine_.join("here");
    commit({.content = diamond({{"AD1", 4}, {"AD2", 3}})});
  }

  std::future<WriteOutcome> submit(Write write) {
    auto outcome = std::make_shared<std::promise<WriteOutcome>>();
    write.reply = [outcome, first = write.reply](const WriteOutcome& result) {
      if (first) {
        first(result);
      }
      outcome->set_value(result);
    };
    engine_.submit(std::move(write));
    return outcome->get_future();
  }

  static Committed result_of(std::future<WriteOutcome> future) {
    const WriteOutcome outcome = future.get();
    if (const auto* error = std::get_if<std::exception_ptr>(&outcome)) {
      std::rethrow_exception(*error);
    }
    return std::get<Committed>(outcome);
  }

  Committed commit(Write write) { return result_of(submit(std::move(write))); }
  static Write writing(const Change& change) { return {.content = std::vector{change}}; }
  static Write set_down(const std::string& arc, bool down) {
    return writing(UpdateArc{{.name = arc, .down = down}});
  }

  // Leaves both demands on the dear path, and returns the moves to the cheap one.
  Proposal detour() {
    commit(set_down("AB", true));
    const Installed cheap(Path{ArcId{0}, ArcId{1}});
    return {.revision = commit(set_down("AB", false)).revision,
            .rerouting = {{{DemandId{0}, cheap}, {DemandId{1}, cheap}}},
            .proof = {.bound = 14},
            .settled = true};
  }

  std::string path(const std::string& demand) {
    const Snapshot state = engine_.feed().state();
    return path_of(state->network, state->routing, demand);
  }

  // Publishes and shows the true front of the current state.
  std::shared_ptr<const Front> show_front() {
    const Snapshot state = engine_.feed().state();
    auto front = std::make_shared<Front>(find_front(state->network, {}, {.seed = ++fronts_}));
    front->revision = state->revision;
    for (Front::Point& point : front->points) {
      point.id = fmt::format("{}-{}-{}", state->revision, fronts_, point.summary.cost);
    }
    engine_.feed().publish({front, state->total_moves});
    return engine_.feed().show_front(*state);
  }

  Write selecting(const std::string& point) {
    return {.content = Selection{point, engine_.feed().front_with(point)}};
  }

  Engine& engine() { return engine_; }

 private:
  std::uint64_t fronts_ = 0;
  ScratchStore scratch_;
  Engine engine_{scratch_.open()};
};

TEST_F(EngineTest, WritesThatQueueUpShareAVersionAndFailAlone) {
  std::promise<void> entered;
  std::promise<void> release;
  Write blocker = set_down("AC", true);
  blocker.reply = [&](const WriteOutcome&) {
    entered.set_value();
    release.get_future().wait();
  };
  auto blocked = submit(std::move(blocker));
  entered.get_future().wait();
  Write once = writing(ScaleDemands{2});
  once.request_id = "once";
  auto first = submit(once);
  auto bad = submit(set_down("nowhere", true));
  auto repeat = submit(once);
  auto last = submit(set_down("AC", false));
  release.set_value();

  const std::uint64_t version = result_of(std::move(blocked)).version + 1;
  EXPECT_EQ(result_of(std::move(first)).version, version);
  EXPECT_THROW(result_of(std::move(bad)), InputError);
  EXPECT_TRUE(result_of(std::move(repeat)).repeated);
  const Committed committed = result_of(std::move(last));
  EXPECT_EQ(committed.version, version);
  EXPECT_EQ(committed.revision, 4);
  EXPECT_EQ(committed.state->network.demands()[DemandId{0}].volume, 8);
}

TEST_F(EngineTest, AWriteThatIsCancelledBeforeItsTurnIsNotApplied) {
  const std::stop_source cancelled;
  cancelled.request_stop();
  Write write = set_down("AB", true);
  write.cancelled = cancelled.get_token();
  EXPECT_THROW(commit(write), InputError);
  EXPECT_EQ(engine().feed().state()->revision, 1);
}

TEST_F(EngineTest, AProposalForTheCurrentRevisionBringsItsBound) {
  const Snapshot state = engine().propose(detour());
  EXPECT_EQ(path("AD1"), "AB BD");
  EXPECT_EQ(state->summary.lower_bound, 14);
  EXPECT_TRUE(state->settled);
  EXPECT_EQ(commit(writing(ScaleDemands{0.5})).state->summary.lower_bound, std::nullopt);
}

TEST_F(EngineTest, AnOldProposalIsRebasedAndLosesItsBound) {
  const Proposal proposal = detour();
  commit(writing(RemoveDemand{"AD2"}));
  const Snapshot state = engine().propose(proposal);
  EXPECT_EQ(path("AD1"), "AB BD");
  EXPECT_EQ(state->summary.cost, 8);
  EXPECT_EQ(state->summary.lower_bound, std::nullopt);
  EXPECT_FALSE(state->settled);
}

TEST_F(EngineTest, AnOldProposalIsDroppedIfItsPathsBrokeOrNoLongerGain) {
  const Proposal proposal = detour();
  for (const Change& change : {Change(UpdateArc{{.name = "BD", .down = true}}),
                               Change(UpdateArc{{.name = "BD", .down = false, .drained = true}}),
                               Change(UpdateArc{{.name = "BD", .cost = 50, .drained = false}})}) {
    const std::uint64_t version = commit(writing(change)).version;
    EXPECT_EQ(engine().propose(proposal)->version, version);
    EXPECT_EQ(path("AD1"), "AC CD");
  }
}

TEST_F(EngineTest, ProposalsShareOneChangesBudgetOfMoves) {
  commit({.content = PolicyUpdate{.max_moves = 1}});
  const Proposal both = detour();
  engine().propose(both);
  EXPECT_EQ(path("AD1"), "AC CD");
  for (const Move& move : both.rerouting.moves) {
    engine().propose({.revision = both.revision, .rerouting = {{move}}});
  }
  EXPECT_EQ(path("AD1"), "AB BD");
  EXPECT_EQ(path("AD2"), "AC CD");
}

TEST_F(EngineTest, APointThatWasShownCanBeSelectedAfterANewerFrontAndThenStays) {
  const Front::Point calmest = show_front()->points.back();
  show_front();
  const Committed committed = commit(selecting(calmest.id));
  EXPECT_EQ(Figures(committed.state->summary), Figures(calmest.summary));
  EXPECT_EQ(committed.state->policy.objective, Objective::kCongestion);
  EXPECT_EQ(committed.state->moves_left(), 0);
  EXPECT_EQ(commit(writing(ScaleDemands{1.1})).state->moves_left(), std::nullopt);
}

TEST_F(EngineTest, APointIsRefusedIfAChangeGetsInBeforeIt) {
  const Write selection = selecting(show_front()->points.back().id);
  commit(set_down("AC", true));
  EXPECT_THROW(commit(selection), InputError);
  EXPECT_EQ(path("AD2"), "AB BD");
  EXPECT_EQ(engine().feed().show_front(*engine().feed().state()), nullptr);
}

TEST(Feed, KeepsABoundedHistoryAndSendsASnapshotToAWatcherBeyondIt) {
  Feed feed(std::make_shared<const State>(State{.lineage = "x"}));
  for (std::uint64_t version = 1; version <= 20; ++version) {
    feed.publish(std::make_shared<const State>(State{.lineage = "x", .version = version}),
                 std::make_shared<const Delta>(
                     Delta{.previous_lineage = "x", .version = version, .weight = 100'000}));
  }
  EXPECT_EQ(feed.after("x", 17).delta->version, 18);
  EXPECT_FALSE(feed.after("x", 20).delta || feed.after("x", 20).snapshot);
  for (const Feed::Update& update :
       {feed.after("x", 1), feed.after("x", 21), feed.after("y", 19)}) {
    EXPECT_EQ(update.snapshot, feed.state());
  }
}

TEST_F(EngineTest, APointIsSelectedAsItWasShownThoughALaterFrontHasItToo) {
  const std::shared_ptr<const Front> shown = show_front();
  engine().feed().publish({std::make_shared<const Front>(*shown)});
  EXPECT_EQ(engine().feed().front_with(shown->points.front().id), shown);
}

}  // namespace
}  // namespace fluxo::testing
