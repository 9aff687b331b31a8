#include "daemon/background/steering_hold.h"

#include <gtest/gtest.h>

namespace fluxo::testing {
namespace {

using namespace std::chrono_literals;

class SteeringHoldTest : public ::testing::Test {
 protected:
  // Whether steering is held in that revision.
  bool see(std::uint64_t revision, std::size_t steered) {
    state_.revision = revision;
    state_.summary.steered = steered;
    hold_.observe(state_, now_);
    return hold_.until(revision) > now_;
  }

  Clock::time_point now_{1h};
  State state_;
  SteeringHold hold_;
};

TEST_F(SteeringHoldTest, ItHoldsInLaterRevisionsUntilItsTimeIsUp) {
  EXPECT_FALSE(see(1, 3));
  EXPECT_TRUE(see(2, 3));
  now_ += 6s;
  EXPECT_FALSE(see(3, 3));
}

TEST_F(SteeringHoldTest, SteeringThatGrewInAnUnseenRevisionIsHeld) {
  EXPECT_FALSE(see(1, 0));
  EXPECT_TRUE(see(3, 1));
}

TEST_F(SteeringHoldTest, AnotherPolicyEndsIt) {
  EXPECT_FALSE(see(1, 3));
  state_.policy.max_steered = 9;
  EXPECT_FALSE(see(4, 4));
}

}  // namespace
}  // namespace fluxo::testing
