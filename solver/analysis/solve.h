#pragma once

#include <functional>
#include <optional>
#include <stop_token>

#include "solver/methods/parameters.h"
#include "solver/model/routing.h"
#include "solver/run/budget.h"

namespace fluxo {

// A search ends at the first of its limits, or once it has proved its answer optimal. It needs a
// limit or stop_when_settled.
struct SolveOptions {
  static constexpr std::uint64_t kKicksPerIteration = 100;

  // For solve() only.
  Method method = Method::kIls;
  // For solve() and find_front(). A classic method also ends by its own rule.
  Preset preset = Preset::kDefault;
  // Edits the preset's parameters, if it is set. The default ILS and the default front have none.
  std::function<void(Parameters&)> tune;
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

  // With this share of each limit.
  SolveOptions share(double part) const;
  // With the time since then taken off.
  SolveOptions left_since(Clock::time_point begin) const;
  // Starts the clock.
  Budget budget() const;
  // Throws an InputError for a parameter out of range.
  Parameters tuned(Parameters parameters) const;
  void report(const Summary& best) const;
};

struct Solution {
  Routing routing;
  Summary summary;
  Proof proof;
};

// The policy under which the method's routing reacts to a change. Throws an InputError if the two
// do not go together.
Policy policy_under(Method method, Policy policy);

// Throws an InputError if the method or the preset cannot give the kinds of route that are asked
// for.
void check_method(const Network& network, const Policy& policy, const SolveOptions& options);

// Routes a network from cold. Only the default ILS, alone or after the GA, proves a bound.
Solution solve(const Network& network, const Policy& policy, const SolveOptions& options);

// Improves a valid routing, which fits if the policy sheds, and makes no move that gains nothing.
// The network is under the policy's rules. The policy's own max_moves and min_gain do not apply.
Solution reoptimize(const Network& network, const Policy& policy, Routing start,
                    const SolveOptions& options,
                    std::optional<std::uint64_t> max_moves = std::nullopt);

}  // namespace fluxo
