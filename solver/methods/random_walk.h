#pragma once

#include "solver/model/problem.h"
#include "solver/paths/constrained_finder.h"
#include "solver/paths/drain_rule.h"
#include "solver/run/random.h"

namespace fluxo {

// Draws a path by walking at random from a demand's source to its target, and erasing the loops. A
// walk would seldom keep to constraints, so a demand with any takes its shortest allowed path under
// random weights. A workspace: it borrows the problem.
class RandomWalk {
 public:
  // An arc that would overflow is drawn again up to `redraws` times, and then accepted.
  RandomWalk(const Problem& problem, std::size_t redraws);

  // `loads` include the commodity on `current`, which may be empty. A dead end starts the walk
  // again. False if it has not arrived after very many steps.
  bool draw(CommodityId id, PathView current, const PerArc<double>& loads, Random& random,
            Path& path);

 private:
  bool overflows(const Demand& demand, const PerArc<double>& loads, ArcId arc) const {
    return loads[arc] - lifted_[arc] + demand.volume > graph_->capacity(arc) * kFitRatio;
  }
  bool walk(const Demand& demand, const PerArc<double>& loads, Random& random, Path& path);

  const Problem* problem_;
  // The network's own, whichever way the problem runs.
  const Graph* graph_;
  std::size_t redraws_;
  DrainRule drain_rule_;
  ConstrainedFinder constrained_;
  PerArc<double> lifted_;
  // How many arcs the path had when it last came to each node.
  PerNode<std::size_t> hops_;
  std::vector<Graph::Neighbour> permitted_;
};

}  // namespace fluxo
