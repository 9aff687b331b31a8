#pragma once

#include <atomic>
#include <memory>
#include <vector>

#include "solver/bound/path_costs.h"
#include "solver/paths/arc_weights.h"
#include "solver/paths/group_paths.h"
#include "solver/run/deadline.h"
#include "solver/run/team.h"

namespace fluxo {

// The trees that a forest last grew, from which another's grow several times faster than from
// nothing.
struct ForestShapes {
  // They suit only a problem on this graph, and turned the same way.
  std::weak_ptr<const Graph> graph;
  bool reversed = false;
  // By target. Empty where it had none.
  PerNode<Tree::Shape> shapes;
};

// Grows the shortest-path tree of each of a problem's groups, on all threads. It keeps their
// shapes, if there is room, so that the next trees grow from these.
class Forest {
 public:
  // Borrows both.
  Forest(const Problem& problem, Team& team)
      : problem_(&problem), team_(&team), paths_(team.size(), GroupPaths(problem.graph())) {
    if (problem.groups().size() * problem.graph().node_count() <= kMostShapeArcs) {
      shapes_.resize(problem.groups().size());
    }
  }

  // Calls visit(group's position, team member, its paths) for each group, in no fixed order,
  // under the weights cost + price. False if the deadline cut it short.
  template <class Visit>
  bool grow(const PathCosts& costs, const PerArc<double>& prices, const Deadline& deadline,
            Visit visit) {
    std::vector<ArcWeights> weights(team_->size(),
                                    ArcWeights(problem_->graph(), costs.cost_weight, prices));
    std::vector<PerArc<double>> charged(team_->size());
    std::atomic<bool> complete = true;
    if (problem_->graph().steers()) {
      price_lists(costs, weights.front().seen_by(nullptr));
    }
    team_->for_each(problem_->groups().size(), [&](std::size_t position, std::size_t member) {
      if (deadline.passed()) {
        complete = false;
        return;
      }
      const Problem::Group& group = problem_->groups()[position];
      const PerArc<double>& plain = weights[member].seen_by(group.own_costs);
      const bool narrow = costs.has_narrow_arcs(*problem_, group.least_volume);
      if (narrow) {
        charged[member] = plain;
        for (const ArcId arc : plain.ids()) {
          charged[member][arc] += costs.narrow_charge(problem_->graph(), arc, group.least_volume);
        }
      }
      const PerArc<double>& seen = narrow ? charged[member] : plain;
      paths_[member].grow(group.target, seen, shapes_.empty() ? nullptr : &shapes_[position],
                          &list_prices_);
      visit(position, member, paths_[member]);
    });
    return complete;
  }

  ForestShapes shapes() const {
    ForestShapes all{problem_->network().shared_graph(), problem_->reversed(),
                     PerNode<Tree::Shape>(problem_->graph().node_count())};
    for (std::size_t group = 0; group < shapes_.size(); ++group) {
      if (Tree::Shape& shape = all.shapes[problem_->groups()[group].target]; shape.empty()) {
        shape = shapes_[group];
      }
    }
    return all;
  }

  // Does nothing unless they suit its problem.
  void resume(const ForestShapes& earlier) {
    if (earlier.graph.lock() == problem_->network().shared_graph() &&
        earlier.reversed == problem_->reversed()) {
      for (std::size_t group = 0; group < shapes_.size(); ++group) {
        shapes_[group] = earlier.shapes[problem_->groups()[group].target];
      }
    }
  }

  Team& team() const { return *team_; }

 private:
  void price_lists(const PathCosts& costs, PerArc<double> weights) {
    const Graph& graph = problem_->graph();
    for (const ArcId arc : graph.arcs()) {
      weights[arc] += graph.drains(arc) > 0 ? kInfinity : 0;
    }
    list_prices_.lengths.measure(graph, std::move(weights), *team_);
    list_prices_.steer_price = costs.steer_price;
    list_prices_.indifference = costs.indifference;
  }

  static constexpr std::size_t kMostShapeArcs = std::size_t{32} << 20U;

  const Problem* problem_;
  Team* team_;
  std::vector<GroupPaths> paths_;
  std::vector<Tree::Shape> shapes_;
  ListPrices list_prices_;
};

}  // namespace fluxo
