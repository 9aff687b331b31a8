#pragma once

#include <atomic>
#include <mutex>
#include <optional>

#include "daemon/engine/engine.h"
#include "daemon/installations/census.h"
#include "proto/wire/parts.h"

namespace fluxo {

// What is installed, at one moment. It never changes.
struct InstallationView {
  Snapshot state;
  std::vector<Testimony> testimonies;
  Census::Entries entries;
  // Absent if no connector is known.
  std::optional<v1::InstallationSummary> summary;

  // Requires that the entry is one of `entries`.
  v1::Installation installation(const Census::Entry& entry) const;
};

// What connectors report of their routers, held against the published routing. None of it is
// stored, only the leader has it, and it takes nothing of the engine's strand. Safe for any thread.
// Unless unused(), a call may have to wait for a pass over the routes.
class Installations {
 public:
  // Borrows the engine.
  explicit Installations(Engine& engine);

  // True until a connector reports, and again once all are forgotten. It never waits.
  bool unused() const { return unused_; }

  // Throws an InputError or Unavailable, and has then taken nothing of the request.
  v1::ReportInstallationsResponse report(const v1::ReportInstallationsRequest& request);

  InstallationView view();
  // Absent if no connector is known, or if the demand needs no policy and has none.
  std::optional<v1::Installation> installation(const State& state, DemandId demand);
  // Throws an InputError or Unavailable.
  wire::Parts<v1::GetInstallationsResponse> answer(const v1::GetInstallationsRequest& request);

 private:
  // Both require the lock.
  void keep_time();
  void update_census(const Evidence& evidence);

  Engine* engine_;
  std::atomic<bool> unused_ = true;
  std::mutex mutex_;
  // In which the ledger was filled.
  std::uint64_t term_ = 0;
  Ledger ledger_;
  Census census_;
  // The ledger's, when the census was taken.
  std::uint64_t era_ = 0;
};

}  // namespace fluxo
