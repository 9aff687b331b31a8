#include "solver/methods/random_walk.h"

#include <algorithm>

namespace fluxo {
namespace {

// Counting all restarts. A walk on a well connected network arrives in a few steps per node.
constexpr std::size_t kMostStepsPerNode = 100;

}  // namespace

RandomWalk::RandomWalk(const Problem& problem, std::size_t redraws)
    : problem_(&problem),
      graph_(&problem.network().graph()),
      redraws_(redraws),
      drain_rule_(*graph_),
      constrained_(*graph_),
      lifted_(graph_->arc_count()),
      hops_(graph_->node_count()) {}

bool RandomWalk::walk(const Demand& demand, const PerArc<double>& loads, Random& random,
                      Path& path) {
  const DrainRule::Filter filter = drain_rule_.toward(demand.target);
  path.clear();
  NodeId at = demand.source;
  for (std::size_t left = kMostStepsPerNode * hops_.size(); left > 0 && at != demand.target;
       --left) {
    std::span<const Graph::Neighbour> ways = graph_->out(at);
    if (graph_->has_drains()) {
      permitted_.clear();
      std::ranges::copy_if(ways, std::back_inserter(permitted_), [&](Graph::Neighbour way) {
        return filter.permits(at, way.arc, way.node);
      });
      ways = permitted_;
    }
    if (ways.empty()) {
      path.clear();
      at = demand.source;
      continue;
    }
    Graph::Neighbour way = random.pick(ways);
    for (std::size_t redraws = 0; redraws < redraws_ && overflows(demand, loads, way.arc);
         ++redraws) {
      way = random.pick(ways);
    }
    hops_[at] = path.size();
    path.push_back(way.arc);
    at = way.node;
    if (hops_[at] < path.size() && graph_->tail(path[hops_[at]]) == at) {
      path.resize(hops_[at]);
    }
  }
  return at == demand.target;
}

bool RandomWalk::draw(CommodityId id, PathView current, const PerArc<double>& loads, Random& random,
                      Path& path) {
  const Demand& demand = problem_->network().demands()[problem_->demand(id)];
  for (const ArcId arc : current) {
    lifted_[arc] = demand.volume;
  }
  const auto weight = [&](ArcId arc) {
    return random.exponential() + (redraws_ > 0 && overflows(demand, loads, arc) ? 1 : 0);
  };
  const Commodity commodity = Commodity::of(demand, problem_->demand(id));
  const bool arrived = constrained_.unrestricted(commodity)
                           ? walk(demand, loads, random, path)
                           : constrained_.find(commodity, weight, nullptr, kInfinity, path).any();
  for (const ArcId arc : current) {
    lifted_[arc] = 0;
  }
  if (problem_->reversed()) {
    std::ranges::reverse(path);
  }
  return arrived;
}

}  // namespace fluxo
