#include "solver/search/core/path_pool.h"

#include <cassert>

#include "solver/paths/near_paths.h"
#include "solver/segments/near_lists.h"

namespace fluxo {
namespace {

// Up to this many tries are spent per path wanted, since some turn out to have a loop.
constexpr std::size_t kTriesPerPath = 3;

// A commodity is sure to take part if its path wastes this share of the pool's reduced cost.
constexpr double kSureRegret = 0.1;

// A core is built in one go, which for so many arcs takes under half a second.
constexpr std::size_t kMostPooledArcs = 16'000'000;

void add_near_paths(const Commodity& commodity, GroupPaths& paths, NearPaths& near_paths,
                    const PoolShape& shape, PathPool& pool) {
  near_paths.start(paths.tree(), paths.weights(), commodity.source,
                   {shape.reduced_cost / commodity.volume, kTriesPerPath * shape.paths});
  for (std::size_t count = 0; count < shape.paths;) {
    const std::optional<PathView> path = near_paths.next();
    if (!path) {
      return;
    }
    if (paths.constrained().unrestricted(commodity) ||
        paths.constrained().allows(commodity, *path)) {
      pool.add(*path);
      ++count;
    }
  }
}

// For a commodity whose constraints keep it off the tree: its shortest path, and the best way round
// each of that path's critical arcs.
void add_detours(const Commodity& commodity, GroupPaths& paths, double cutoff,
                 const PoolShape& shape, PathPool& pool) {
  Path shortest;
  paths.append_shortest(commodity, shortest);
  pool.add(shortest);
  const auto guide = [&](NodeId node) { return paths.tree().distance(node); };
  Path detour;
  for (const ArcId avoided : shortest) {
    const auto weight = [&](ArcId arc) {
      return arc == avoided ? kInfinity : paths.weights()[arc];
    };
    if (shape.critical[avoided] != 0 &&
        paths.constrained().find(commodity, weight, guide, cutoff, detour).any()) {
      pool.add(detour);
    }
  }
}

// A list's length under these tells how it loads the critical arcs.
SegmentLengths signatures_of(const Graph& graph, const PoolShape& shape, Team& team) {
  SegmentLengths signatures;
  if (graph.steers()) {
    PerArc<double> marks(graph.arc_count());
    for (const ArcId arc : graph.arcs()) {
      marks[arc] = shape.critical[arc] != 0 ? Random(shape.critical[arc]).uniform() : 0;
    }
    signatures.measure(graph, std::move(marks), team);
  }
  return signatures;
}

// Empties random pools until the rest are not too large.
void thin_out(std::vector<PathPool>& pools, Random random) {
  std::vector<PathPool*> order;
  std::size_t arcs = 0;
  for (PathPool& pool : pools) {
    order.push_back(&pool);
    arcs += pool.arc_count();
  }
  if (arcs > kMostPooledArcs) {
    random.shuffle(order);
  }
  for (; arcs > kMostPooledArcs; order.pop_back()) {
    arcs -= std::exchange(*order.back(), {}).arc_count();
  }
}

// Fills the pools of one group after another. A workspace for one thread, which borrows all.
class Gatherer {
 public:
  Gatherer(std::span<const Assignment* const> known, const PoolShape& shape,
           const SegmentLengths& signatures)
      : known_(known),
        problem_(&known.front()->problem()),
        shape_(&shape),
        signatures_(&signatures),
        near_paths_(problem_->graph()) {}

  PathPool gather(const Problem::Group& group, const FractionalGroup& split, GroupPaths& paths,
                  Random random) {
    PathPool pool;
    near_paths_.skip_alike(paths.tree(), shape_->critical);
    for (const CommodityId id : group.members) {
      const Commodity& commodity = (*problem_)[id];
      const double shortest = paths.shortest(commodity).length;
      const auto regret = [&](PathView path) {
        return commodity.volume * (paths.length(commodity, path) - shortest);
      };
      if (!random.chance(chance_of(id, paths)) &&
          !random.chance(regret((*known_.front())[id]) / (kSureRegret * shape_->reduced_cost))) {
        continue;
      }
      pool.open(id);
      for (const Assignment* assignment : known_) {
        pool.add((*assignment)[id]);
      }
      for (const FractionalGroup::Column& column : split.columns(id)) {
        if (regret(split.path(column)) <= shape_->reduced_cost) {
          pool.add(split.path(column));
        }
      }
      add_others(commodity, paths, shortest, pool);
      pool.close();
    }
    return pool;
  }

 private:
  // Where steering outweighs all cost, few commodities are large enough to earn its price.
  double chance_of(CommodityId id, GroupPaths& paths) const {
    GroupLists* lists = paths.lists();
    if (lists == nullptr || !shape_->spares_steering) {
      return shape_->share;
    }
    if (is_steered((*known_.front())[id])) {
      return 1;
    }
    const Commodity& commodity = (*problem_)[id];
    const double earned =
        (paths.length(commodity, (*known_.front())[id]) - paths.tree().distance(commodity.source)) /
        lists->steering(commodity);
    return std::max(earned * earned, shape_->share * commodity.volume / problem_->largest_volume());
  }

  void add_others(const Commodity& commodity, GroupPaths& paths, double shortest, PathPool& pool) {
    const double longest = shortest + shape_->reduced_cost / commodity.volume;
    if (paths.lists() != nullptr) {
      add_lists(commodity, *paths.lists(), longest, pool);
    } else if (shortest > paths.tree().distance(commodity.source)) {
      add_detours(commodity, paths, longest, *shape_, pool);
    } else {
      add_near_paths(commodity, paths, near_paths_, *shape_, pool);
    }
  }

  void add_lists(const Commodity& commodity, GroupLists& lists, double longest, PathPool& pool) {
    list_.assign(1, node_segment(commodity.source, commodity.target));
    if (lists.fitter().check().allows(commodity, list_)) {
      pool.add(list_);
    }
    list_.clear();
    lists.append_shortest(commodity, list_);
    pool.add(list_);
    // For one with its own costs, the lists that are short for others are at least different.
    near_lists_.list(commodity, problem_->graph(), lists, *signatures_,
                     {GroupLists::plain(commodity) ? longest : kInfinity, shape_->paths},
                     [&](PathView list) { pool.add(list); });
  }

  std::span<const Assignment* const> known_;
  const Problem* problem_;
  const PoolShape* shape_;
  const SegmentLengths* signatures_;
  NearPaths near_paths_;
  NearLists near_lists_;
  Path list_;
};

}  // namespace

void PathPool::open(CommodityId commodity) {
  entries_.push_back({commodity, static_cast<std::uint32_t>(bounds_.size() - 1), 0});
}

void PathPool::add(PathView path) {
  assert(!entries_.empty() && !path.empty());
  Entry& entry = entries_.back();
  for (std::size_t i = 0; i < entry.count; ++i) {
    if (same_path(path, this->path(entry, i))) {
      return;
    }
  }
  arcs_.insert(arcs_.end(), path.begin(), path.end());
  bounds_.push_back(static_cast<std::uint32_t>(arcs_.size()));
  ++entry.count;
}

void PathPool::close() {
  if (entries_.back().count < 2) {
    bounds_.resize(entries_.back().first + 1);
    arcs_.resize(bounds_.back());
    entries_.pop_back();
  }
}

std::vector<PathPool> gather_paths(Relaxation& relaxation, std::span<const Assignment* const> known,
                                   const PoolShape& shape, std::uint64_t seed,
                                   const Deadline& deadline) {
  const Problem& problem = known.front()->problem();
  Team& team = relaxation.forest().team();
  const SegmentLengths signatures = signatures_of(problem.graph(), shape, team);
  std::vector<PathPool> pools(problem.groups().size());
  std::vector<Gatherer> gatherers(team.size(), Gatherer(known, shape, signatures));
  const auto gather = [&](std::size_t group, std::size_t member, GroupPaths& paths) {
    pools[group] = gatherers[member].gather(problem.groups()[group], relaxation.fractional()[group],
                                            paths, Random(seed + group).fork());
  };
  PerArc<double> prices = relaxation.prices();
  for (double& price : prices) {
    price += shape.hop_price;
  }
  relaxation.forest().grow(relaxation.costs(), prices, deadline, gather);
  thin_out(pools, Random(seed));
  return pools;
}

}  // namespace fluxo
