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
// A snapshot, or the end of a lease, takes a pass over the routes. Readers wait for the second.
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
  // It is copied in a time that does not depend on the number of claims.
  struct Books {
    Ledger ledger;
    // In which the ledger was filled.
    std::uint64_t term = 0;
    Census census;
    // The ledger's, when the census was taken.
    std::uint64_t era = 0;

    void update_census(const Feed& feed, const Evidence& evidence);
    void count(const Report& report, const Feed& feed);
  };

  // Requires the lock.
  void keep_time();

  Engine* engine_;
  std::atomic<bool> unused_ = true;
  // Reports take turns. Each works on a copy of the books, so that no reader waits for it.
  std::mutex reporting_;
  std::mutex mutex_;
  Books books_;
};

}  // namespace fluxo
