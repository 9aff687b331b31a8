#pragma once

#include <compare>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "solver/analysis/situation.h"
#include "solver/run/deadline.h"

namespace fluxo {

// Where a failure ends once the routing is re-optimised, with no limit on moves.
struct Settled {
  Summary summary;
  // Counted from the routing before the failure.
  std::size_t moves = 0;
  ArcId fullest = kNone<ArcId>;
};

// Orders failures, the worse the higher.
struct Harm {
  // The demands that have no path. Those that are shed count by their volume, as overload does.
  std::size_t cut_off = 0;
  double shed_volume = 0;
  double overload = 0;
  double peak = 0;

  auto operator<=>(const Harm&) const = default;
};

// One element's failure, with only the broken paths repaired.
struct Failure {
  FailureKind kind = FailureKind::kLink;
  std::string name;
  Summary summary;
  std::size_t moves = 0;
  // How many of the unrouted demands start or end at the node that fails.
  std::size_t own_demands = 0;
  // None if no arc has load.
  ArcId fullest = kNone<ArcId>;
  // The demands that it routes or leaves unrouted otherwise than before, sorted.
  std::vector<std::pair<DemandId, RouteState>> changed_states;
  std::optional<Settled> settled;
  // What routers make of it by themselves. Absent unless the policy survives its kind.
  std::optional<FailureLoads::Peak> by_routers;
};

struct WorstCase {
  ArcId arc{};
  double utilization = 0;
  // Its position among the failures. None if no failure raises the arc's utilisation.
  std::optional<std::size_t> failure;
};

// The keys by which a sweep's two lists rise. `Kind` is FailureKind, or a type in the same order.
template <class Kind>
auto failure_rank(const Harm& harm, Kind kind, std::string_view name) {
  return std::tuple(-static_cast<std::int64_t>(harm.cut_off), -harm.shed_volume, -harm.overload,
                    -harm.peak, kind, name);
}

inline auto worst_case_rank(double utilization, std::string_view arc) {
  return std::pair(-utilization, arc);
}

struct FailureSweep {
  // With the scenario, if there is one.
  Situation before;
  // Worst first: by their Harm, and then by kind and name.
  std::vector<Failure> failures;
  // Every arc, the fullest at its worst first, and then by name.
  std::vector<WorstCase> arcs;
};

struct SweepScope {
  static constexpr std::size_t kMostSettled = 100;

  // All, if it is empty.
  std::vector<FailureKind> kinds;
  // The failures are dealt into `shards`, and only one of those is tried.
  std::size_t shard = 0;
  std::size_t shards = 1;
  // Unless it is empty, the failures start from its re-optimised routing.
  Scenario scenario;
  // How many of the worst to re-optimise. A failed node's own demands make it no worse here.
  std::size_t settle = 0;
};

// If failures are to settle, the routing that they start from gets this share of the limits.
inline constexpr double kStartShareBeforeSettling = 0.5;

struct SweepOptions {
  SweepScope scope;
  std::size_t threads = 1;
  Deadline deadline;
  // Called after each failure, on any thread but on one at a time.
  std::function<void(std::size_t done, std::size_t total)> on_progress;
  // The searches for the scenario and for `settle` share these limits. The sweep takes none of
  // them.
  SolveOptions search;
};

// Fails each element that is not down already, one at a time. None if the deadline passes
// before all are tried. Throws an InputError if the scenario does not apply.
std::optional<FailureSweep> sweep_failures(const Situation& before, const SweepOptions& options);

}  // namespace fluxo
