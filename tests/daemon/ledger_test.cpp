#include "daemon/installations/ledger.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "solver/model/input_error.h"

namespace fluxo::testing {
namespace {

using ::testing::ElementsAre;

class LedgerTest : public ::testing::Test {
 protected:
  static constexpr std::size_t kText = 1000;

  // With a lease of a minute.
  static Report call(const std::string& connector, std::uint64_t sequence = 0,
                     std::vector<Claim> claims = {}) {
    Report report{
        .series = "s", .sequence = sequence, .claims = std::move(claims), .complete = true};
    report.connector.set_name(connector);
    report.connector.set_lease_seconds(60);
    return report;
  }
  static Claim bulky(const std::string& demand) {
    return {.name = demand, .rest = std::string(kText, 'x')};
  }

  // Meanwhile `live`, unless it is empty, reports every minute.
  void pass_minutes(int minutes, const std::string& live = "") {
    for (int minute = 0; minute < minutes; ++minute) {
      ledger_.advance(now_ += std::chrono::minutes(1));
      if (!live.empty()) {
        ledger_.take(call(live));
      }
    }
  }

  std::vector<std::string> known() const {
    std::vector<std::string> names;
    for (const v1::Connector& connector : ledger_.connectors()) {
      names.push_back(connector.name());
    }
    return names;
  }

  Clock::time_point now_;
  Ledger ledger_{{.connectors = 2, .claims = 10, .bytes = 2 * bulky("d1").bytes()}};
};

TEST_F(LedgerTest, ALoneSilentConnectorIsForgottenAfterADay) {
  ledger_.take(call("old"));
  pass_minutes(1);
  EXPECT_EQ(ledger_.testimonies().size(), 1U);
  pass_minutes(24 * 60 - 1);
  EXPECT_TRUE(ledger_.testimonies().empty());
  EXPECT_THAT(known(), ElementsAre("old"));
  pass_minutes(1);
  EXPECT_TRUE(ledger_.empty());
}

TEST_F(LedgerTest, ASilentConnectorIsForgottenAnHourAfterItsSuccessorCame) {
  ledger_.take(call("old"));
  pass_minutes(100);
  pass_minutes(60, "new");
  EXPECT_THAT(known(), ElementsAre("new", "old"));
  pass_minutes(1, "new");
  EXPECT_THAT(known(), ElementsAre("new"));
}

TEST_F(LedgerTest, AConnectorThatFailsBesideAnOldOneIsStillNamedForAnHour) {
  pass_minutes(100, "east");
  ledger_.take(call("west"));
  pass_minutes(60, "east");
  EXPECT_THAT(known(), ElementsAre("east", "west"));
  pass_minutes(1, "east");
  EXPECT_THAT(known(), ElementsAre("east"));
}

TEST_F(LedgerTest, SnapshotsThatAreNeverFinishedKeepNoClaimAlive) {
  ledger_.take(call("pce", 0, {bulky("d1")}));
  Report start = call("pce");
  start.series = "another";
  start.complete = false;
  for (int minute = 0; minute < 2; ++minute) {
    pass_minutes(1);
    EXPECT_TRUE(ledger_.take(start));
  }
  EXPECT_TRUE(ledger_.testimonies().empty());
  pass_minutes(2);
  start.sequence = 1;
  EXPECT_FALSE(ledger_.take(start));
}

TEST_F(LedgerTest, OnlyASilentConnectorGivesWayToOneTooMany) {
  ledger_.take(call("a"));
  ledger_.take(call("b"));
  EXPECT_THROW(ledger_.take(call("c")), InputError);
  pass_minutes(2, "a");
  EXPECT_TRUE(ledger_.take(call("c")));
  EXPECT_THAT(known(), ElementsAre("a", "c"));
}

TEST_F(LedgerTest, AllConnectorsShareOneLimitOnMemoryAndGetBackWhatTheyFree) {
  ledger_.take(call("a", 0, {bulky("d1")}));
  ledger_.take(call("b", 0, {bulky("d1")}));
  EXPECT_THROW(ledger_.take(call("b", 1, {bulky("d2")})), InputError);
  EXPECT_TRUE(ledger_.take(call("b", 1, {bulky("d1")})));
  Report forgetting = call("a", 1);
  forgetting.forgotten = {"d1"};
  ledger_.take(forgetting);
  EXPECT_TRUE(ledger_.take(call("b", 2, {bulky("d2")})));
  EXPECT_EQ(ledger_.testimonies().back().claims.size(), 2U);
}

TEST_F(LedgerTest, AConnectorThatFillsTheMemoryCanStillSendASnapshot) {
  ledger_.take(call("a", 0, {bulky("d1"), bulky("d2")}));
  Report part = call("a", 0, {bulky("d3")});
  part.complete = false;
  EXPECT_TRUE(ledger_.take(part));
  EXPECT_THROW(ledger_.take(call("a", 1, {bulky("d4"), bulky("d5")})), InputError);
  EXPECT_TRUE(ledger_.take(call("a", 1, {bulky("d4")})));
}

}  // namespace
}  // namespace fluxo::testing
