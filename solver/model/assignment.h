#pragma once

#include <functional>
#include <vector>

#include "solver/model/goal.h"
#include "solver/model/problem.h"
#include "solver/run/team.h"

namespace fluxo {

// A way for each commodity of a problem, with the loads and cost that follow. Copies share the
// blocks of ways in which they agree. Where the graph steers, each path that it speaks of is a
// segment list.
class Assignment {
 public:
  // Gives a commodity's path, which it may write to the buffer. Called from any thread.
  using PathOf = std::function<PathView(CommodityId, Path& buffer)>;

  // Both borrow the problem. `routing` carries each of its demands. A commodity takes the path of
  // the part that it coincides with most, and a whole demand that of its largest.
  Assignment(const Problem& problem, const Routing& routing, Team& team);
  // Where its paths come out like those of `like`, which may be of another problem, it shares them.
  Assignment(const Problem& problem, const PathOf& path_of, const Assignment* like, Team& team);

  const Problem& problem() const { return *problem_; }
  // The same paths in a problem that differs only in its capacities.
  Assignment in(const Problem& problem) const;
  // Valid until the next assign().
  PathView operator[](CommodityId id) const {
    const Block& block = *blocks_[index(id) / kPerBlock];
    const std::size_t place = index(id) % kPerBlock;
    return {block.arcs.data() + block.first[place], block.arcs.data() + block.first[place + 1]};
  }
  // What the commodity loads. Valid until then too, and as in footprint_of().
  Footprint footprint(CommodityId id) const { return footprint_of(problem_->graph(), (*this)[id]); }
  // Those that cross an arc above this utilisation, in order.
  std::vector<CommodityId> crossing_above(double limit) const;
  // `path` must not be a view into this assignment.
  void assign(CommodityId id, PathView path);

  // Takes whole runs of neighbouring commodities' paths from `other`, at no cost in memory. It asks
  // `chosen` about each run.
  void take_runs(const Assignment& other, const std::function<bool()>& chosen);

  const PerArc<double>& loads() const { return loads_; }
  double cost() const { return cost_; }
  // How many demands are steered over the IGP, those that are no commodities too.
  std::size_t steered() const { return steered_; }
  std::vector<CommodityId> steered_commodities() const;
  // Sums loads and cost afresh, which rids them of the rounding errors of assign().
  void recount(Team& team);
  void recount();

  Figures figures(const Policy& policy) const {
    return measure(problem_->graph(), policy, loads_, cost_, steered_);
  }
  double utilization(ArcId arc) const {
    return problem_->graph().usable(arc) ? loads_[arc] / problem_->graph().capacity(arc) : 0;
  }
  double peak() const;
  // With the excess over the limit at the goal's price.
  double value(const Goal& goal) const;
  // The load above this utilisation, summed over arcs.
  double excess(double limit) const;
  // By how much that would rise if the commodity took this path. Not above 0 if it would stay.
  double added_excess(CommodityId id, PathView path, double limit) const;

  // The commodities whose path in `other` is another.
  std::vector<CommodityId> differences(const Assignment& other) const;

  // The rest are in the network's own terms. The demand must have a commodity.
  Installed installed(DemandId demand) const;
  std::size_t count_split_demands() const;
  // What turns `base` into this assignment.
  std::vector<Move> moves_from(const Assignment& base) const;
  // The same for a routing of its network, which may divide demands in another way or shed them.
  std::vector<Move> moves_from(const Routing& base) const;

 private:
  static constexpr std::size_t kPerBlock = 64;

  struct Block {
    std::array<std::uint32_t, kPerBlock + 1> first{};
    ArcList arcs;

    bool operator==(const Block&) const = default;
  };

  struct Sums {
    PerArc<double> loads;
    double cost = 0;
    std::size_t steered = 0;
  };

  IdRange<CommodityId> members(std::size_t block) const;
  Sums sum_paths(IdRange<CommodityId> ids) const;
  Sums sum_lists(IdRange<CommodityId> ids) const;
  void book(CommodityId id, double sign);

  const Problem* problem_;
  std::vector<CopyOnWrite<Block>> blocks_;
  PerArc<double> loads_;
  double cost_ = 0;
  std::size_t steered_ = 0;
  // Whether no assign() has changed a path since the sums were made.
  bool counted_ = false;
};

}  // namespace fluxo
