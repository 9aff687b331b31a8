#include "daemon/background/schedule.h"

#include <map>

#include <gtest/gtest.h>

namespace fluxo::testing {
namespace {

using namespace std::chrono_literals;

// A background whose work only takes time. It starts with nothing to do.
class ScheduleTest : public ::testing::Test {
 protected:
  static constexpr double kTurnSeconds = 0.125;

  ScheduleTest() {
    agenda_.front = {.exists = true, .current = true, .finished = true, .mendable = [this] {
                       ++times_asked_;
                       return mendable_;
                     }};
  }

  Turn next() const { return next_turn(agenda_, ledger_, now_); }

  void change(bool sheds = false) {
    agenda_.search = {.due = true};
    agenda_.front.current = false;
    agenda_.errands[Errand::kSeekRoom] = {.due = sheds};
  }

  // `disturbed` says that a change comes during the turn.
  Work take_turn(bool disturbed = false) {
    const Turn turn = next();
    const bool interrupted = disturbed && turn.interruptible;
    ledger_.begin(agenda_, turn);
    if (turn.work == Work::kErrand) {
      agenda_.errands[turn.errand] = {};
      ledger_.ran_errand(turn.errand, interrupted);
    } else if (turn.work == Work::kStepSearch) {
      agenda_.search.started = true;
      ledger_.stepped_search(kTurnSeconds);
    } else if (turn.work == Work::kBeginFront) {
      agenda_.front.current = true;
      agenda_.front.finished = false;
      ledger_.mended_front(true, false, kTurnSeconds);
      ledger_.worked_on_front(kTurnSeconds);
    } else if (turn.work == Work::kStepFront) {
      if (!interrupted) {
        ledger_.improved_front();
      }
      ledger_.worked_on_front(kTurnSeconds);
    }
    completed_[turn.work] += interrupted ? 0 : 1;
    return turn.work;
  }

  Clock::time_point now_{1h};
  Agenda agenda_;
  TurnLedger ledger_;
  bool mendable_ = false;
  int times_asked_ = 0;
  std::map<Work, int> completed_;
};

TEST_F(ScheduleTest, ItSleepsOnceAllHasSettled) {
  EXPECT_EQ(next().work, Work::kSleep);
  EXPECT_EQ(next().until, Clock::time_point::max());
}

TEST_F(ScheduleTest, ItWakesWhenAHoldEnds) {
  agenda_.search = {.started = true, .release = now_ + 2s};
  agenda_.errands[Errand::kSeekRoom].again = now_ + 1s;
  ASSERT_EQ(next().work, Work::kSleep);
  ASSERT_EQ(next().until, now_ + 1s);
  now_ += 1s;
  EXPECT_EQ(take_turn(), Work::kErrand);
  ASSERT_EQ(next().until, now_ + 1s);
  now_ += 1s;
  EXPECT_EQ(next().work, Work::kReport);
}

TEST_F(ScheduleTest, AnErrandYieldsToTheLiveSearchOnlyWhileThatHasWorkAndOnlyForItsTime) {
  change();
  agenda_.errands[Errand::kResplit] = {.due = true, .yields_until = now_ + 1s};
  EXPECT_EQ(take_turn(), Work::kStepSearch);
  agenda_.search.due = false;
  EXPECT_EQ(next().work, Work::kErrand);
  agenda_.search.due = true;
  now_ += 1s;
  EXPECT_EQ(next().work, Work::kErrand);
}

TEST_F(ScheduleTest, NothingStarvesUnderAStreamOfChanges) {
  for (int round = 0; round < 10; ++round) {
    completed_.clear();
    for (int turn = 0; turn < 60; ++turn) {
      change(true);
      take_turn(true);
    }
    for (const Work work : {Work::kErrand, Work::kStepSearch, Work::kStepFront}) {
      EXPECT_GT(completed_[work], 0) << static_cast<int>(work) << " in round " << round;
    }
  }
}

TEST_F(ScheduleTest, TheFrontWaitsWhileALargeGainDoesAndThenGetsItsTimeBack) {
  change();
  agenda_.search.withholds = true;
  for (int turn = 0; turn < 10; ++turn) {
    EXPECT_EQ(take_turn(), Work::kStepSearch);
  }
  agenda_.search.withholds = false;
  for (int turn = 0; turn < 4; ++turn) {
    EXPECT_NE(take_turn(), Work::kStepSearch);
  }
  EXPECT_EQ(next().work, Work::kStepSearch);
}

TEST_F(ScheduleTest, TheLiveSearchGetsAHeadStartAndThenTwoThirdsOfTheTime) {
  change();
  for (int turn = 0; turn < 4; ++turn) {
    EXPECT_EQ(take_turn(), Work::kStepSearch);
  }
  completed_.clear();
  for (int turn = 0; turn < 300; ++turn) {
    take_turn();
  }
  EXPECT_EQ(completed_[Work::kStepSearch], 200);
}

TEST_F(ScheduleTest, TimeThatNobodyElseWantedIsNotHeldAgainstTheLiveSearch) {
  agenda_.search.due = true;
  for (int turn = 0; turn < 100; ++turn) {
    ASSERT_EQ(take_turn(), Work::kStepSearch);
  }
  change();
  EXPECT_EQ(next().work, Work::kStepSearch);
}

TEST_F(ScheduleTest, OnlyTheFirstRoundOfTheLiveSearchIsSafeFromChanges) {
  change();
  EXPECT_FALSE(next().interruptible);
  take_turn();
  EXPECT_TRUE(next().interruptible);
}

TEST_F(ScheduleTest, AnErrandComesFirstButNotTwiceInARow) {
  change(true);
  EXPECT_EQ(take_turn(), Work::kErrand);
  change(true);
  EXPECT_EQ(take_turn(), Work::kStepSearch);
  EXPECT_EQ(take_turn(), Work::kErrand);
}

TEST_F(ScheduleTest, AFrontThatIsQuickToMendFollowsTheFirstRoundUnlessArcsAreOverloaded) {
  mendable_ = true;
  change();
  EXPECT_EQ(take_turn(), Work::kStepSearch);
  EXPECT_EQ(next().work, Work::kBeginFront);
  agenda_.fits = false;
  EXPECT_EQ(next().work, Work::kStepSearch);
}

TEST_F(ScheduleTest, AFrontThatFollowsAnUnpublishedOneGoesOnThoughOutdated) {
  ledger_.mended_front(false, false, 0);
  agenda_.front.current = false;
  EXPECT_FALSE(next().interruptible);
  EXPECT_EQ(take_turn(true), Work::kStepFront);
  EXPECT_EQ(next().work, Work::kBeginFront);
}

TEST_F(ScheduleTest, TheDriftIsNotAskedForUnlessItDecides) {
  take_turn();
  change(true);
  take_turn();
  take_turn();
  EXPECT_EQ(times_asked_, 0);
  take_turn();
  EXPECT_EQ(times_asked_, 1);
}

TEST_F(ScheduleTest, AFinishedFrontIsMendedFirstOnlyIfNothingButTheObjectiveIsAtStake) {
  mendable_ = true;
  change();
  EXPECT_EQ(next().work, Work::kStepSearch);
  agenda_.sound = true;
  EXPECT_EQ(take_turn(), Work::kBeginFront);
  change();
  EXPECT_EQ(next().work, Work::kStepSearch);
}

TEST_F(ScheduleTest, ASketchOfAPublishedFrontGoesFirstOnlyBriefly) {
  agenda_.search = {.started = true, .due = true};
  agenda_.sound = true;
  agenda_.front = {.exists = true, .current = true, .published = true, .sketching = true};
  for (int turn = 0; turn < 3; ++turn) {
    EXPECT_EQ(take_turn(), Work::kStepFront);
  }
  EXPECT_EQ(next().work, Work::kStepSearch);
  agenda_.front.published = false;
  EXPECT_EQ(next().work, Work::kStepFront);
}

TEST_F(ScheduleTest, ASketchFollowsTheFirstRoundUnlessArcsAreHotOrALargeGainWaits) {
  agenda_.search.due = true;
  agenda_.sound = true;
  agenda_.front.finished = false;
  agenda_.front.sketching = true;
  EXPECT_EQ(take_turn(), Work::kStepSearch);
  EXPECT_EQ(next().work, Work::kStepFront);
  agenda_.search.withholds = true;
  EXPECT_EQ(next().work, Work::kStepSearch);
  agenda_.search.withholds = false;
  agenda_.sound = false;
  EXPECT_EQ(next().work, Work::kStepSearch);
}

}  // namespace
}  // namespace fluxo::testing
