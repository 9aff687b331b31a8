#include <gmock/gmock.h>

#include "daemon/engine/recording.h"
#include "daemon/store/flap_rows.h"
#include "solver/model/input_error.h"
#include "tests/solver/networks.h"

namespace fluxo::testing {
namespace {

class UndoTest : public ::testing::Test {
 protected:
  // As if it had been made so long ago.
  void commit(const Write& write, std::chrono::milliseconds age = {}) {
    Draft draft(state_);
    store::v1::StepRow step = *apply_and_record(draft, write, [&](std::uint64_t revision) {
                                 ++lookups_;
                                 return journal_.find(revision);
                               }).step;
    step.set_unix_millis(step.unix_millis() - age.count());
    journal_.add(std::vector{std::make_shared<const store::v1::StepRow>(step)}, false);
    draft.repair();
    touched_ = draft.difference().touched;
    state_ = State(draft.state());
  }

  void change(const Change& one, std::chrono::milliseconds age = {}) {
    commit({.content = std::vector{one}}, age);
  }

  State state_;
  Journal journal_;
  std::size_t lookups_ = 0;
  Touched touched_;
};

TEST_F(UndoTest, AnOldChangeIsUndoneOnlyByNameOnceReportsHaveFollowed) {
  commit({.content = diamond({{"AD1", 4}})});
  change(UpdateArc{{.name = "AB", .drained = true}}, std::chrono::hours(2));
  change(SetDemand{{.name = "AD1", .volume = 9}});
  EXPECT_THAT([&] { commit({.content = Undo()}); },
              ::testing::ThrowsMessage<InputError>(::testing::HasSubstr("over an hour old")));
  commit({.content = Undo{.to = 1}});
  EXPECT_FALSE(state_.network.arcs()[ArcId{0}].drained);
}

TEST_F(UndoTest, ItReadsNoReportOfVolumesAndTouchesOnlyWhatTheChangeDid) {
  commit({.content = diamond({{"AD1", 4}, {"AD2", 1}})});
  change(SetDemand{{.name = "AD2", .priority = 1}});
  for (int volume = 0; volume < 200; ++volume) {
    change(SetDemand{{.name = "AD1", .volume = volume}});
  }
  lookups_ = 0;
  commit({.content = Undo()});
  EXPECT_LT(lookups_, 12);
  EXPECT_EQ(touched_.demands, std::vector{DemandId{1}});
  EXPECT_FALSE(touched_.topology());
}

TEST(FlapRows, TheTimeThatADaemonWasAwayCountsAndNoFlapLiesInTheFuture) {
  using std::chrono::hours;
  const Network network = diamond({});
  const Flaps flaps({{"AB", {Clock::now(), true, hours(2)}}});
  const auto held_after = [&](hours away) {
    store::v1::Record record;
    store::v1::FlapRow& row = *record.add_flaps() = flap_rows({}, flaps).at(0);
    row.set_since_unix_micros(row.since_unix_micros() - away / std::chrono::microseconds(1));
    Flaps::Histories histories;
    apply_flap_rows(record, histories);
    return Flaps(histories).held(network, Clock::now());
  };
  EXPECT_EQ(held_after(hours(1)).arcs, ArcSet{ArcId{0}});
  EXPECT_TRUE(held_after(hours(3)).arcs.empty());
  const Clock::time_point until = held_after(hours(-9)).until;
  EXPECT_LE(until, Clock::now() + hours(2));
  EXPECT_TRUE(flap_rows(flaps, Flaps(flaps.histories())).empty());
}

}  // namespace
}  // namespace fluxo::testing
