#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solver/model/routing.h"

namespace fluxo {

// One demand's way from its old path to its new one. While it is under way it loads both.
struct Shift {
  double volume = 0;
  // The arcs that only the old path has, and those that only the new one has.
  SmallPath leaving;
  SmallPath entering;
};

// A broken path still loads those of its arcs that work.
Shift shift_between(const Graph& graph, PathView from, PathView to, double volume);

// An order in which to make shifts. Those of one step may be under way together, and a step begins
// when the one before is done.
struct Rollout {
  // An arc that some step loads beyond its capacity.
  struct Unsafe {
    ArcId arc{};
    // The most that it reaches in such a step.
    double utilization = 0;
  };

  // Each lists positions of shifts.
  std::vector<std::vector<std::uint32_t>> steps;
  std::vector<Unsafe> unsafe;
};

// `loads` are those that the shifts end in. Where the search finds no safe order, it exceeds
// capacity by as little as it can.
Rollout order_shifts(const Graph& graph, PerArc<double> loads, std::span<const Shift> shifts);

// The positions of the shifts that are left when none can go without taking an arc above both its
// capacity and the load that it ends with. If there are none, order_shifts() takes no arc there.
std::vector<std::uint32_t> stuck_shifts(const Graph& graph, PerArc<double> loads,
                                        std::span<const Shift> shifts);

}  // namespace fluxo
