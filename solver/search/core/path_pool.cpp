#include "solver/search/core/path_pool.h"

#include <cassert>

#include "solver/paths/near_paths.h"

namespace fluxo {
namespace {

// Up to this many tries are spent per path wanted, since some turn out to have a loop.
constexpr std::size_t kTriesPerPath = 3;

// A commodity is sure to take part if its path wastes this share of the pool's reduced cost.
constexpr double kSureRegret = 0.1;

void add_near_paths(const Commodity& commodity, GroupPaths& paths, NearPaths& near_paths,
                    const PoolShape& shape, PathPool& pool) {
  near_paths.start(paths.tree(), paths.weights(), commodity.source,
                   {shape.reduced_cost / commodity.volume, kTriesPerPath * shape.paths});
  for (std::size_t count = 0; count < shape.paths;) {
    const std::optional<PathView> path = near_paths.next();
    if (!path) {
      return;
    }
    if (commodity.constraints == nullptr || paths.constrained().allows(commodity, *path)) {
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
  const Assignment& start = *known.front();
  const Problem& problem = start.problem();
  std::vector<PathPool> pools(problem.groups().size());
  std::vector<NearPaths> listers(relaxation.forest().threads(), NearPaths(problem.graph()));

  const auto gather = [&](std::size_t group, std::size_t member, GroupPaths& paths) {
    const FractionalGroup& split = relaxation.fractional()[group];
    PathPool& pool = pools[group];
    listers[member].skip_alike(paths.tree(), shape.critical);
    Random random = Random(seed + group).fork();
    for (const CommodityId id : problem.groups()[group].members) {
      const Commodity& commodity = problem[id];
      const double shortest = paths.shortest(commodity).length;
      const auto regret = [&](PathView path) {
        return commodity.volume * (length(path, paths.weights()) - shortest);
      };
      if (!random.chance(shape.share) &&
          !random.chance(regret(start[id]) / (kSureRegret * shape.reduced_cost))) {
        continue;
      }
      pool.open(id);
      for (const Assignment* assignment : known) {
        pool.add((*assignment)[id]);
      }
      for (const FractionalGroup::Column& column : split.columns(id)) {
        if (regret(split.path(column)) <= shape.reduced_cost) {
          pool.add(split.path(column));
        }
      }
      if (shortest > paths.tree().distance(commodity.source)) {
        add_detours(commodity, paths, shortest + shape.reduced_cost / commodity.volume, shape,
                    pool);
      } else {
        add_near_paths(commodity, paths, listers[member], shape, pool);
      }
      pool.close();
    }
  };
  PerArc<double> prices = relaxation.prices();
  for (double& price : prices) {
    price += shape.hop_price;
  }
  relaxation.forest().grow(relaxation.costs(), prices, deadline, gather);
  return pools;
}

}  // namespace fluxo
