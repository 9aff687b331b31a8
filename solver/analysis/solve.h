#pragma once

#include <functional>
#include <optional>
#include <stop_token>

#include "solver/model/routing.h"
#include "solver/run/budget.h"

namespace fluxo {

// The last two are baselines, which ignore the objective and the limits below.
enum class Method : std::uint8_t { kIls, kShortestPath, kCspf };

// A search ends at the first of its limits, or once it has proved its answer optimal. It needs a
// limit or stop_when_settled.
struct SolveOptions {
  static constexpr std::uint64_t kKicksPerIteration = 100;

  // For solve() only.
  Method method = Method::kIls;
  std::optional<double> seconds;
  // With this and no `seconds`, a seed and a thread count give one result every time.
  std::optional<std::uint64_t> iterations;
  // Whether to end once the search has stopped gaining.
  bool stop_when_settled = true;
  std::size_t threads = 1;
  std::uint64_t seed = 1;
  // A stopped search returns its best so far.
  std::stop_token stop;
  // Called after each round, on the calling thread.
  std::function<void(const Summary&)> on_progress;

  // Starts the clock.
  Budget budget() const;
};

struct Solution {
  Routing routing;
  Summary summary;
};

// Routes a network from cold.
Solution solve(const Network& network, const Policy& policy, const SolveOptions& options);

// Improves a valid routing, and makes no move that gains nothing. The policy's max_moves and
// min_gain do not apply.
Solution reoptimize(const Network& network, const Policy& policy, const Routing& start,
                    const SolveOptions& options);

}  // namespace fluxo
