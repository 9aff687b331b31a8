#pragma once

#include <limits>
#include <vector>

#include "solver/model/network.h"
#include "solver/model/small_path.h"

namespace fluxo {

// What a budget counts: the demands that move, or the segments that lists gain and lose.
enum class ChangeUnit : std::uint8_t { kMoves, kSegments };

inline constexpr std::uint64_t kNoBudget = std::numeric_limits<std::uint64_t>::max();

// One arc in one period.
enum class CaseId : std::uint32_t {};

// The periods from `first` up to, but not with, `end`.
struct Stretch {
  std::size_t first = 0;
  std::size_t end = 0;
};

// A way for each period and demand. It is empty while the demand has no route, or needs none.
using Ways = std::vector<IdVector<DemandId, SmallPath>>;

// One network through a run of periods. Each element has the same slot in all of them, and each
// demand the same ends. It never changes.
class Timeline {
 public:
  struct Entry {
    // Under the policy's rules.
    Network network;
    // How much may change between the period before and this one.
    std::uint64_t budget = kNoBudget;
  };

  // There is at least one period. `max_steered` holds in each.
  Timeline(std::vector<Entry> periods, ChangeUnit unit, std::optional<std::uint64_t> max_steered);

  std::size_t size() const { return periods_.size(); }
  const Network& network(std::size_t period) const { return periods_[period].network; }
  const Graph& graph(std::size_t period) const { return network(period).graph(); }
  std::uint64_t budget(std::size_t period) const { return periods_[period].budget; }
  // Whether its budget is too small for any change at all.
  bool rigid(std::size_t period) const {
    return budget(period) < (unit_ == ChangeUnit::kMoves ? 1U : 2U);
  }
  ChangeUnit unit() const { return unit_; }
  const std::optional<std::uint64_t>& max_steered() const { return max_steered_; }

  IdRange<DemandId> demands() const { return volumes_.front().ids(); }
  double volume(std::size_t period, DemandId demand) const { return volumes_[period][demand]; }

  std::size_t arc_count() const { return arc_count_; }
  IdRange<CaseId> cases() const { return capacities_.ids(); }
  CaseId case_of(std::size_t period, ArcId arc) const {
    return id_at<CaseId>(period * arc_count_ + index(arc));
  }
  std::size_t period_of(CaseId id) const { return index(id) / arc_count_; }
  ArcId arc_of(CaseId id) const { return id_at<ArcId>(index(id) % arc_count_); }
  // 0 while the arc is not usable.
  double capacity(CaseId id) const { return capacities_[id]; }

  // What it takes of a budget to go from one way to the other. Nothing if either is empty.
  std::uint32_t changes(PathView from, PathView to) const;

 private:
  std::vector<Entry> periods_;
  ChangeUnit unit_;
  std::optional<std::uint64_t> max_steered_;
  std::size_t arc_count_;
  std::vector<IdVector<DemandId, double>> volumes_;
  IdVector<CaseId, double> capacities_;
};

}  // namespace fluxo
