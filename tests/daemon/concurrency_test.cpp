#include <future>
#include <thread>

#include <gtest/gtest.h>

#include "daemon/background/background.h"
#include "daemon/metrics/metrics.h"
#include "solver/analysis/what_if.h"
#include "tests/daemon/scratch.h"
#include "tests/solver/networks.h"

namespace fluxo::testing {
namespace {

bool commits(Engine& engine, Write write) {
  const auto outcome = std::make_shared<std::promise<bool>>();
  write.reply = [outcome](const WriteOutcome& result) {
    outcome->set_value(std::holds_alternative<Committed>(result));
  };
  engine.submit(std::move(write));
  return outcome->get_future().get();
}

// Every thread of the daemon at once, above all for ThreadSanitizer.
TEST(Concurrency, WritersReadersQuestionsAndTheBackgroundShareOneEngine) {
  constexpr std::size_t kWriters = 3;
  constexpr std::size_t kWrites = 40;
  const ScratchStore scratch;
  Engine engine(scratch.open());
  engine.join("here");
  const Background background(engine, 2);
  Installations installations(engine);
  Random random(4);
  ASSERT_TRUE(commits(engine, {.content = random_network(random, kMedium)}));

  const std::jthread watcher([&](const std::stop_token& done) {
    const CallMeter calls{Quota(1)};
    Snapshot start = engine.feed().state();
    std::string lineage = start->lineage;
    for (std::uint64_t version = start->version; !done.stop_requested();
         std::this_thread::yield()) {
      while (const auto delta = engine.feed().after(lineage, version).delta) {
        EXPECT_EQ(delta->version, ++version);
        lineage = delta->lineage;
      }
      EXPECT_FALSE(render_metrics(engine, installations, calls).empty());
      EXPECT_FALSE(engine.history().entries().empty());
    }
  });
  const std::jthread connector([&](const std::stop_token& done) {
    v1::ReportInstallationsRequest report;
    report.mutable_connector()->set_name("pce");
    report.mutable_connector()->set_lease_seconds(3600);
    report.set_series("only");
    report.set_complete(true);
    v1::Installation& claim = *report.add_installations();
    claim.set_state(v1::INSTALL_STATE_PLANNED);
    for (; !done.stop_requested(); std::this_thread::sleep_for(std::chrono::milliseconds(1))) {
      claim.set_demand(fmt::format("d{}", report.sequence() % kWrites));
      EXPECT_FALSE(installations.report(report).needs_snapshot());
      report.set_sequence(report.sequence() + 1);
    }
  });
  const std::jthread planner([&](const std::stop_token& done) {
    while (!done.stop_requested()) {
      const Snapshot state = engine.feed().state();
      const Summary before = state->summary;
      what_if(state->situation(), {{ScaleDemands{1.2}}},
              {.iterations = 1, .threads = 2, .stop = done});
      EXPECT_EQ(state->routing.summary(state->network, state->policy, state->proof), before);
    }
  });
  {
    std::vector<std::jthread> writers(kWriters);
    for (std::size_t writer = 0; writer < kWriters; ++writer) {
      writers[writer] = std::jthread([&engine, writer] {
        for (std::size_t i = 0; i < kWrites; ++i) {
          const std::vector<Change> changes{
              ScaleDemand{fmt::format("d{}", i), 1.01},
              UpdateArc{{.name = fmt::format("a{}", writer), .down = i % 8 == 0}}};
          EXPECT_TRUE(
              commits(engine, {.content = changes, .request_id = fmt::format("{} {}", writer, i)}));
        }
      });
    }
  }
  while (!engine.feed().show_front(*engine.feed().state())) {
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
  EXPECT_EQ(engine.feed().state()->revision, 1 + kWriters * kWrites);
}

}  // namespace
}  // namespace fluxo::testing
