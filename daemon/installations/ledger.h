#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "daemon/installations/report.h"
#include "solver/run/deadline.h"

namespace fluxo {

enum class ClaimId : std::uint32_t {};
using Claims = Table<ClaimId, Claim>;

// All that one connector says, at one moment.
struct Testimony {
  std::string connector;
  Claims claims;
};

struct LedgerLimits {
  // Far more than a network has use for. Each adds series to the metrics.
  std::size_t connectors = 64;
  // Of one connector.
  std::size_t claims = 0;
  // Of all connectors. It holds about four million claims. A snapshot may double it for a while.
  std::size_t bytes = std::size_t{1} << 30U;
};

// The connectors, their leases, and what they say. It knows nothing of the routing. A connector is
// live from its first complete snapshot until its lease runs out. It is then silent, and has no
// claims until it sends another. The times that it is given must not go back.
class Ledger {
 public:
  explicit Ledger(const LedgerLimits& limits) : limits_(limits) {}

  // Whether it has nothing, not even the start of a snapshot.
  bool empty() const { return accounts_.empty() && snapshots_.empty(); }
  bool knows_a_connector() const { return !accounts_.empty(); }
  // Changes whenever a connector's claims come or go as a whole.
  std::uint64_t era() const { return era_; }

  // Ends the leases that have run out, and forgets the connectors that are long gone.
  void advance(Clock::time_point now);
  // False if the report is ignored, since the calls before it are missing. Throws an InputError,
  // and takes nothing of the report, if that would pass a limit.
  bool take(const Report& report);
  void clear();

  // Of the live connectors, by name.
  std::vector<Testimony> testimonies() const;
  // The live and the silent, by name.
  std::vector<v1::Connector> connectors() const;

 private:
  // The calls of one series, added up.
  struct Series {
    std::string id;
    std::uint64_t sequence = 0;
    v1::Connector connector;
    Clock::time_point heard;
    Claims claims;
    std::size_t bytes = 0;

    Clock::time_point expiry() const { return heard + duration_of(connector.lease_seconds()); }
    bool goes_on_with(const Report& report) const;
    void add(const Report& report, Clock::time_point now);
  };
  struct Account {
    Series series;
    // Absent while it is silent.
    std::optional<Clock::time_point> live_since;
  };

  bool long_gone(const Account& account) const;
  void check_size(const Series& series) const;
  void make_room_for(const std::string& connector);
  void take_snapshot_part(Series series, const Report& report);

  LedgerLimits limits_;
  Clock::time_point now_;
  std::uint64_t era_ = 0;
  std::map<std::string, Account> accounts_;
  // Those that are not complete yet. They renew no lease, or else a connector that never finishes
  // one would keep its old claims alive.
  std::map<std::string, Series> snapshots_;
};

}  // namespace fluxo
