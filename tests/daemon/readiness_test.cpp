#include "daemon/background/readiness.h"

#include <gtest/gtest.h>

namespace fluxo::testing {
namespace {

using namespace std::chrono_literals;

class ReadinessTest : public ::testing::Test {
 protected:
  Readiness after(Clock::duration wait) const { return judge_.readiness(prospect_, start_ + wait); }

  void run_rounds(int count) {
    for (int round = 0; round < count; ++round) {
      judge_.note_round(policy_, best_, false);
    }
  }

  void overload_the_published_routing() {
    published_.overload = 5;
    published_.hot_arcs = 1;
  }

  void gain_in_a_noisy_peak(double share) {
    policy_.objective = Objective::kMaxUtilization;
    prospect_.noise = 0.01;
    prospect_.gain = share;
  }

  Clock::time_point start_{1h};
  Policy policy_;
  Figures published_{.cost = 100};
  Figures best_ = published_;
  Prospect prospect_{policy_, published_, best_};
  Waits waits_;
  ReadinessJudge judge_{waits_, best_, start_};
};

TEST_F(ReadinessTest, MovesWaitUntilTheSearchHasStoppedGaining) {
  run_rounds(3);
  best_.cost = 90;
  run_rounds(4);
  EXPECT_EQ(after(1h), Readiness::kNone);
  run_rounds(1);
  EXPECT_EQ(after(0s), Readiness::kAll);
}

TEST_F(ReadinessTest, ALowerPeakWaitsForLargeSavingsInSteeringButNotForSmallOnes) {
  policy_.objective = Objective::kMaxUtilization;
  waits_.for_choice = true;
  published_.max_utilization = 0.9;
  judge_ = ReadinessJudge(waits_, published_, start_);
  best_ = {.max_utilization = 0.5, .steered = 1000};
  for (int round = 0; round < 6; ++round) {
    best_.steered -= 100;
    run_rounds(1);
    EXPECT_EQ(after(1h), Readiness::kNone);
  }
  for (int round = 0; round < 4; ++round) {
    --best_.steered;
    run_rounds(1);
  }
  EXPECT_EQ(after(0s), Readiness::kAll);
}

TEST_F(ReadinessTest, ALargeGainDoesNotWaitLongForTheLittleThatTheBoundLeaves) {
  prospect_.gain = 0.03;
  prospect_.gap = 0.001;
  EXPECT_EQ(after(400ms), Readiness::kNone);
  EXPECT_EQ(after(600ms), Readiness::kAll);
  prospect_.gap = 0.006;
  EXPECT_EQ(after(1900ms), Readiness::kNone);
  EXPECT_EQ(after(2100ms), Readiness::kAll);
  prospect_.gain = 0.005;
  EXPECT_EQ(after(1h), Readiness::kNone);
}

TEST_F(ReadinessTest, AnExhaustedSearchIsReadyAtOnce) {
  prospect_.exhausted = true;
  EXPECT_EQ(after(0s), Readiness::kAll);
}

TEST_F(ReadinessTest, AStreamOfChangesDoesNotHoldMovesBackForEver) {
  const ReadinessJudge later(waits_, best_, start_ + 100ms);
  EXPECT_EQ(later.readiness(prospect_, start_ + 100ms), Readiness::kNone);
  EXPECT_EQ(later.readiness(prospect_, start_ + 200ms), Readiness::kAll);
}

TEST_F(ReadinessTest, AnOverloadGetsOneTryOfSingleMovesAndThenTheSearchsBest) {
  overload_the_published_routing();
  EXPECT_EQ(after(0s), Readiness::kNone);
  EXPECT_EQ(after(1s), Readiness::kRelief);
  EXPECT_TRUE(judge_.try_relief());
  EXPECT_FALSE(judge_.try_relief());
  EXPECT_EQ(after(1s), Readiness::kAll);
}

TEST_F(ReadinessTest, ALimitedBudgetIsNotSpentOnSingleMoves) {
  overload_the_published_routing();
  policy_.max_moves = 3;
  EXPECT_EQ(after(50ms), Readiness::kAll);
  best_ = published_;
  EXPECT_EQ(after(50ms), Readiness::kNone);
}

TEST_F(ReadinessTest, ASmallGainInANoisyPeakMustLastEvenAcrossRevisions) {
  gain_in_a_noisy_peak(0.02);
  const std::optional<Clock::time_point> end = judge_.end_of_swing(prospect_, start_);
  ASSERT_TRUE(end);
  ReadinessJudge later(waits_, best_, start_ + 1s);
  EXPECT_EQ(later.end_of_swing(prospect_, start_ + 1s), end);
  EXPECT_FALSE(later.end_of_swing(prospect_, *end));
}

TEST_F(ReadinessTest, AGainThatVanishesMustLastAnew) {
  gain_in_a_noisy_peak(0.02);
  const Clock::time_point end = judge_.end_of_swing(prospect_, start_).value();
  prospect_.gain = 0;
  prospect_.exhausted = true;
  EXPECT_FALSE(judge_.end_of_swing(prospect_, start_ + 1s));
  prospect_.gain = 0.02;
  EXPECT_EQ(judge_.end_of_swing(prospect_, start_ + 1s), end + 1s);
}

TEST_F(ReadinessTest, ALargeGainOrOneInASumIsNoSwing) {
  gain_in_a_noisy_peak(0.05);
  EXPECT_FALSE(judge_.end_of_swing(prospect_, start_));
  prospect_.gain = 0.02;
  policy_.objective = Objective::kCost;
  EXPECT_FALSE(judge_.end_of_swing(prospect_, start_));
}

}  // namespace
}  // namespace fluxo::testing
