#pragma once

#include <vector>

#include "daemon/edits/returns.h"
#include "daemon/engine/network_limits.h"
#include "daemon/engine/write.h"

namespace fluxo {

// Throws an InputError unless the revision is the expected one, or none is expected.
void check_revision(std::optional<std::uint64_t> expected, std::uint64_t revision);

// What a write has done to a draft.
struct Applied {
  // Absent if it replaced the network.
  std::optional<Touched> touched = Touched();
  // What keep_states has kept out of service.
  Returns kept;
  std::optional<UndoReport> undo;
};

// The next state, while it is being made from a published one.
class Draft {
 public:
  explicit Draft(const State& published, const NetworkLimits& limits = {})
      : published_(&published), limits_(limits), state_(published), routed_(published.network) {}

  // Applies a write as the next revision. If it throws an InputError, the draft is as it was.
  // Only an undo needs `find`.
  Applied apply(const Write& write, const StepFinder& find = {});
  // Makes the routing answer the writes. Call it once, after the last.
  void repair();

  // Takes another routing of the same network, whose moves were asked for.
  void reroute(const Routing& routing);

  // Takes what is still valid and worth having of a proposal. False if nothing is.
  bool adopt(const Proposal& proposal);

  // Moves each demand that awaits reprotection to a path with a backup.
  void reprotect();

  // Finishes the state. The delta is null if no watcher could tell it from the published one.
  std::shared_ptr<const Delta> seal(const std::string& lineage);

  State& state() { return state_; }
  const Difference& difference() const { return difference_; }

 private:
  Applied apply_content(const Write& write, const StepFinder& find);
  Applied edit(EditedNetwork edited, Policy policy);
  void keep_states(const Network& before, Applied& applied);
  void select(const Selection& selection);
  void restore(const Restoration& restoration);
  void start_afresh();
  void count_moves(std::uint64_t moves);
  void note_changed(std::span<const DemandId> demands);

  const State* published_;
  NetworkLimits limits_;
  State state_;
  // The network that the routing is of, until it is repaired.
  Network routed_;
  Difference difference_;
  MoveCounts chosen_;
  // It waits until the routing has been repaired.
  std::optional<Reoptimization> reoptimization_;
};

}  // namespace fluxo
