#pragma once

#include <array>
#include <string>

#include "daemon/installations/evidence.h"
#include "daemon/state/feed.h"

namespace fluxo {

// The verdict of each demand that has one, and their counts. It is kept up from the feed's deltas
// and the connectors' reports, so that the work follows the size of a change. It is copied in
// constant time.
class Census {
 public:
  struct Entry {
    // The demand's.
    std::string name;
    Verdict verdict;
  };
  enum class EntryId : std::uint32_t {};
  using Entries = Table<EntryId, Entry>;

  // Has no entries, and can follow nothing.
  Census() = default;
  // Takes a pass over the routes and the claims.
  explicit Census(const Evidence& evidence);

  // Judges again the demands whose routes have changed on the way to the evidence's state. False if
  // the feed no longer has that way; the census is then of no use.
  bool follow(const Feed& feed, const Evidence& evidence);
  // For a demand whose claims have changed. It need not exist.
  void judge(const std::string& demand, const Evidence& evidence);

  const Entries& entries() const { return entries_; }
  // It leaves out the connectors.
  v1::InstallationSummary summary() const;

 private:
  void set(const std::string& demand, std::optional<Verdict> verdict);
  void count(Verdict verdict, bool added);

  std::string lineage_;
  std::uint64_t version_ = 0;
  Entries entries_;
  std::array<std::uint32_t, v1::InstallState_ARRAYSIZE> by_state_{};
  std::array<std::uint32_t, v1::InstallCause_ARRAYSIZE> by_cause_{};
};

}  // namespace fluxo
