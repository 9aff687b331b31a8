#pragma once

// Fluxo's solver for other programs. This header is all that is installed, and later releases only
// add to it. docs/concepts.md says what the fields mean.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

namespace fluxo::solver {

// One-way. The nodes are those that arcs and demands name.
struct Arc {
  std::string id;
  std::string source;
  std::string target;
  double capacity = 0;
  double cost = 1;
  double delay_ms = 0;
};

struct Demand {
  std::string id;
  std::string source;
  std::string target;
  double volume = 0;
  // 0 for no limit.
  double max_delay_ms = 0;
  std::uint32_t max_hops = 0;
};

struct Network {
  std::vector<Arc> arcs;
  std::vector<Demand> demands;
};

// kBalance goes on past the peak, to the second-fullest arc and so on.
enum class Objective : std::uint8_t { kCost, kCongestion, kMaxUtilization, kBalance };

struct Options {
  Objective objective = Objective::kCost;
  // The search ends sooner once it stops gaining.
  double time_limit_seconds = 10;
  // In place of the time limit. With it, a seed and a thread count give one result every time.
  std::optional<std::uint64_t> iterations = std::nullopt;
  std::size_t threads = 1;
  std::uint64_t seed = 1;
  // A stopped search returns its best so far.
  std::stop_token stop = {};
};

struct Route {
  // False if no path keeps to the demand's limits.
  bool routed = false;
  // Positions in Network::arcs, from the source on.
  std::vector<std::size_t> arcs;
};

struct Result {
  // One for each of Network::demands.
  std::vector<Route> routes;
  // One for each of Network::arcs.
  std::vector<double> loads;
  double cost = 0;
  double congestion = 0;
  double max_utilization = 0;
  // Above 0 if no way was found to fit the traffic.
  double overload = 0;
  // No routing with at most this overload has a lower value of the objective.
  std::optional<double> lower_bound;
};

// Gives each demand one path. Safe for any thread. Throws std::invalid_argument, which names the
// element and the field, for bad input.
Result solve(const Network& network, const Options& options = {});

}  // namespace fluxo::solver
