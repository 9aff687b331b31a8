#pragma once

#include <set>

#include "solver/analysis/solve.h"
#include "solver/pareto/front.h"

namespace fluxo {

// The search for the front of cost against worst utilisation. It finds the cheap end and the safe
// end, and then the cheapest routing under one failure ceiling after another, each in the widest
// gap between two points.
class SurvivalFront {
 public:
  static constexpr std::size_t kMostSteps = 12;

  // The network is under the policy's rules. The searches start from `live`, if it is given.
  SurvivalFront(Network network, Policy policy, std::optional<Routing> live);

  // Seeks one more point, within these limits. A step that is stopped is taken again.
  void step(const SolveOptions& options);
  std::size_t steps() const { return steps_; }
  bool has_ends() const { return steps_ >= 2; }
  bool settled() const { return settled_; }

  // By rising cost, for a Front. Not empty after a step.
  std::vector<Front::Point> points() const;

 private:
  struct Member {
    Figures figures;
    // Without its failure loads, which would be most of its memory.
    std::shared_ptr<const Routing> routing;
    Summary summary;

    double worst() const { return figures.survival.value().utilization; }
  };

  Policy policy_for(Objective objective, std::optional<double> ceiling) const;
  void search_from(const Member& start, const Policy& policy, const SolveOptions& options);
  void fill_widest_gap(const SolveOptions& options);
  void offer(Routing routing);

  Network network_;
  Policy policy_;
  std::optional<Routing> live_;
  Proof proof_;
  // By rising cost.
  std::vector<Member> members_;
  // The ceilings that have been tried.
  std::set<double> tried_;
  std::size_t steps_ = 0;
  bool settled_ = false;
};

}  // namespace fluxo
