#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "solver/analysis/situation.h"
#include "solver/run/deadline.h"

namespace fluxo {

enum class FailureKind : std::uint8_t { kLink, kNode, kRiskGroup };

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
};

struct WorstCase {
  ArcId arc{};
  double utilization = 0;
  // Its position among the failures. None if no failure raises the arc's utilisation.
  std::optional<std::size_t> failure;
};

struct FailureSweep {
  Situation before;
  // Worst first: by unrouted demands, then overload, then peak; and then by kind and name.
  std::vector<Failure> failures;
  // Every arc, the fullest at its worst first, and then by name.
  std::vector<WorstCase> arcs;
};

struct SweepScope {
  // All, if it is empty.
  std::vector<FailureKind> kinds;
  // The failures are dealt into `shards`, and only one of those is tried.
  std::size_t shard = 0;
  std::size_t shards = 1;
};

struct SweepOptions {
  SweepScope scope;
  std::size_t threads = 1;
  Deadline deadline;
  // Called after each failure, on any thread but on one at a time.
  std::function<void(std::size_t done, std::size_t total)> on_progress;
};

// Fails each element that is not down already, one at a time. None if the deadline passes.
std::optional<FailureSweep> sweep_failures(const Situation& before, const SweepOptions& options);

}  // namespace fluxo
