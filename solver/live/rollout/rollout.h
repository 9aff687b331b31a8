#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solver/model/routing.h"

namespace fluxo {

// One demand's way from its old route to its new one. While it is under way, each arc carries the
// larger of the two shares.
class Shift {
 public:
  Shift() = default;
  // A broken path still loads those of its arcs that work.
  Shift(const Graph& graph, Footprint from, Footprint to, double volume);

  double volume() const { return volume_; }
  // The shares that it takes off some arcs, and those that it adds to others.
  Footprint leaving() const { return {leaving_, shares_ ? (*shares_).data() : nullptr}; }
  Footprint entering() const {
    return {entering_, shares_ ? (*shares_).data() + leaving_.size() : nullptr};
  }

 private:
  double volume_ = 0;
  SmallPath leaving_;
  SmallPath entering_;
  // Of both in turn. Unset if all are 1.
  CopyOnWrite<std::vector<double>> shares_;
};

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
