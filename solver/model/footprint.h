#pragma once

#include <algorithm>
#include <concepts>

#include "solver/model/ids.h"

namespace fluxo {

// What a route loads: a share of its demand on each of some arcs. It lists no arc twice,
// so a segment list that crosses one again has a share above 1 there. It is a view, and lives no
// longer than what it was made from.
class Footprint {
 public:
  Footprint() = default;
  // A path carries the whole demand on each of its arcs.
  template <std::convertible_to<ArcSpan> Arcs>
  Footprint(const Arcs& arcs) : arcs_(arcs) {}  // NOLINT(google-explicit-constructor)
  // There is a share for each arc, or `shares` is null and all are 1.
  Footprint(ArcSpan arcs, const double* shares) : arcs_(arcs), shares_(shares) {}

  ArcSpan arcs() const { return arcs_; }
  bool empty() const { return arcs_.empty(); }
  // Whether all shares are 1.
  bool whole() const { return shares_ == nullptr; }
  // Of the arc at this position in arcs().
  double share(std::size_t position) const { return whole() ? 1 : shares_[position]; }
  // Empty if it is whole.
  std::span<const double> shares() const { return {shares_, whole() ? 0 : arcs_.size()}; }
  // 0 if it does not cross the arc.
  double share_on(ArcId arc) const {
    const auto found = std::ranges::find(arcs_, arc);
    return found == arcs_.end() ? 0 : share(static_cast<std::size_t>(found - arcs_.begin()));
  }

  // Calls visit(arc, share) for each arc.
  template <class Visit>
  void for_each(Visit visit) const {
    // Apart, so that the loop for a path has no shares in it.
    if (whole()) {
      for (const ArcId arc : arcs_) {
        visit(arc, 1.0);
      }
      return;
    }
    for (std::size_t i = 0; i < arcs_.size(); ++i) {
      visit(arcs_[i], shares_[i]);
    }
  }

  // Whether test(arc, share) holds for some arc.
  template <class Test>
  bool any_of(Test test) const {
    for (std::size_t i = 0; i < arcs_.size(); ++i) {
      if (test(arcs_[i], share(i))) {
        return true;
      }
    }
    return false;
  }

  // A negative volume takes it off.
  void add_to(PerArc<double>& loads, double volume) const {
    for_each([&](ArcId arc, double share) { loads[arc] += share * volume; });
  }

  // The sum of share x weight.
  double length(const PerArc<double>& weights) const {
    double total = 0;
    for_each([&](ArcId arc, double share) { total += share * weights[arc]; });
    return total;
  }

  // Whether it lists the same arcs and shares, in the same order.
  bool operator==(const Footprint& other) const {
    return same_path(arcs_, other.arcs_) && std::ranges::equal(shares(), other.shares());
  }

 private:
  ArcSpan arcs_;
  const double* shares_ = nullptr;
};

}  // namespace fluxo
