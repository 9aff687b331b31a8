// A libFuzzer target for the daemon's requests. Each input is a row of calls on one small network.
// A call is refused with an InputError, or leaves a valid state that the store gives back, and
// that a standby follows.

#include <cmath>
#include <iostream>

#include <google/protobuf/io/zero_copy_stream_impl_lite.h>

#include "daemon/engine/recording.h"
#include "daemon/installations/census.h"
#include "daemon/intake/write_of.h"
#include "daemon/store/store.h"
#include "proto/wire/answers.h"
#include "proto/wire/network.h"
#include "proto/wire/policy.h"
#include "proto/wire/questions.h"
#include "solver/model/input_error.h"
#include "solver/model/limits.h"
#include "solver/paths/path_check.h"
#include "tests/daemon/memory_log.h"
#include "tests/fuzz/message_maker.h"
#include "tests/solver/networks.h"

namespace fluxo::fuzz {
namespace {

void require(bool holds, const char* what) {
  if (!holds) {
    std::cerr << "this does not hold: " << what << "\n";
    std::abort();
  }
}

void check(const State& state) {
  const Summary& summary = state.summary;
  require(std::isfinite(summary.cost + summary.congestion + summary.max_utilization +
                        summary.overload + summary.objective_value),
          "the figures are finite");
  require(summary.routed_demands + summary.unrouted_demands == state.network.demands().size(),
          "every demand is routed or listed");
  PathCheck paths(state.network);
  state.network.demands().for_each([&](DemandId id, const Demand&) {
    const Route& route = state.routing[id];
    const auto valid = [&](PathView path) { return paths.valid_without_backup(id, path); };
    require(!route.routed() || (route.installed.by_igp() ? paths.valid(id, route.installed)
                                                         : route.installed.all_paths(valid)),
            "every route is valid");
  });
}

// The routes, and all that they are for.
std::string contents(const State& state) {
  v1::Backup backup =
      wire::merged(wire::backup_parts(state.situation(), {state.revision})).backup();
  backup.mutable_routing()->clear_summary();
  std::string bytes;
  {
    google::protobuf::io::StringOutputStream output(&bytes);
    google::protobuf::io::CodedOutputStream coded(&output);
    coded.SetSerializationDeterministic(true);
    backup.SerializeToCodedStream(&coded);
  }
  return bytes;
}

class Session {
 public:
  explicit Session(std::span<const std::uint8_t> bytes) : maker_(bytes) {
    const Network network = testing::changed(
        testing::diamond({}),
        {testing::add_arc({"BC"}), testing::add_arc({"DA"}), AddDemand{{"d1", "A", "D", 6}},
         AddDemand{{"d2", "A", "D", 7}}, AddDemand{{"d3", "B", "C", 3}}});
    commit({.content = network});
  }

  void run() {
    while (!maker_.empty()) {
      try {
        call();
      } catch (const InputError& error) {
        require(is_utf8(error.what()), "a refusal is text");
      }
    }
    require(contents(Store(std::make_unique<testing::MemoryLog>(records_)).recover()) ==
                contents(state_),
            "the store gives it back");
  }

 private:
  // As gRPC would hand it over.
  template <class Request>
  Request request(Request start = {}) {
    maker_.fill(start);
    Request parsed;
    require(parsed.ParseFromString(start.SerializeAsString()), "a request can be sent");
    return parsed;
  }

  void call() {
    const Situation now = state_.situation();
    const SolveOptions brief{.iterations = 1};
    switch (maker_.byte() % 14) {
      case 0:
        return commit(write_of(request<v1::SetPolicyRequest>()));
      case 1:
        return commit(write_of(request<v1::ReplaceNetworkRequest>()));
      case 2: {
        v1::RestoreBackupRequest start;
        *start.mutable_backup() = wire::merged(wire::backup_parts(now, {})).backup();
        return commit(write_of(request(start)));
      }
      case 3:
        wire::merged(
            wire::what_if_parts(std::make_shared<const WhatIf>(what_if(
                                    now, wire::from_wire(request<v1::WhatIfRequest>()), brief)),
                                0, true));
        return;
      case 4:
        wire::to_wire(
            compute_path(now, wire::from_wire(request<v1::ComputePathRequest>().demand())), 0);
        return;
      case 5:
        wire::to_wire(
            explain(now, checked_name("demand", request<v1::ExplainDemandRequest>().demand())), 0);
        return;
      case 6:
        sweep_failures(now, {wire::from_wire(request<v1::SweepFailuresRequest>())});
        return;
      case 7: {
        const auto asked = request<v1::GetHeadroomRequest>();
        find_headroom(now, wire::from_wire(asked), brief, wire::from_wire(asked.policy()));
        return;
      }
      case 8:
        return commit(write_of(request<v1::UndoRequest>()));
      case 9:
        return take_report();
      case 10:
        return commit(write_of(request<v1::AdoptRoutesRequest>()));
      default:
        return commit(write_of(request<v1::ApplyRequest>()));
    }
  }

  // It starts from a valid one, which the fuzzer's bytes would seldom make.
  void take_report() {
    v1::ReportInstallationsRequest start;
    start.mutable_connector()->set_name("pce");
    start.mutable_connector()->set_lease_seconds(10);
    start.set_series("first");
    start.set_complete(true);
    ledger_.advance(now_ += std::chrono::seconds(maker_.byte() % 8));
    ledger_.take(report_of(request(start)));
    const std::vector<Testimony> testimonies = ledger_.testimonies();
    const Evidence evidence(state_, testimonies);
    const Census census(evidence);
    state_.network.demands().for_each([&](DemandId id, const Demand& demand) {
      const std::optional<v1::Installation> shown = evidence.installation(id);
      const std::optional<Census::EntryId> counted = census.entries().find(demand.name);
      require(shown.has_value() == counted.has_value() &&
                  (!counted || census.entries()[*counted].verdict.state == shown->state()),
              "what is counted as installed is what is shown");
    });
  }

  void commit(const Write& write) {
    Draft draft(state_);
    const Recording recording = apply_and_record(
        draft, write, [&](std::uint64_t revision) { return store_.journal().find(revision); });
    draft.repair();
    draft.seal(state_.lineage);
    check(draft.state());
    store_.commit(draft.state(), draft.difference(),
                  {.history = {recording.entry}, .steps = {recording.step}});
    state_ = State(draft.state());
    standby_.follow(followed_, [&](const State& state, const Difference&) { followed_ = state; });
    require(
        contents(followed_) == contents(state_) &&
            std::abs(followed_.summary.cost - state_.summary.cost) <= 1e-9 * state_.summary.cost,
        "a standby has the same");
  }

  MessageMaker maker_;
  testing::MemoryLog::Records records_ = std::make_shared<std::vector<std::string>>();
  Store store_{std::make_unique<testing::MemoryLog>(records_)};
  State state_ = store_.recover();
  Store standby_{std::make_unique<testing::MemoryLog>(records_)};
  State followed_ = standby_.recover();
  Ledger ledger_{{.connectors = 3, .claims = 6}};
  Clock::time_point now_;
};

}  // namespace
}  // namespace fluxo::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  fluxo::fuzz::Session({data, size}).run();
  return 0;
}
