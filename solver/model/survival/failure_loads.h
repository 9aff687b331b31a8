#pragma once

#include <memory>

#include "solver/model/figures.h"
#include "solver/model/running_sum.h"
#include "solver/model/survival/failover.h"

namespace fluxo {

// By how much each single failure shifts each arc's load, summed over routes. Copies share what
// neither has changed, and counting a route takes time only for the arcs that it can load.
class FailureLoads {
 public:
  // One that is for no graph, and counts nothing.
  FailureLoads() = default;
  // The graph has failures.
  explicit FailureLoads(std::shared_ptr<const Graph> graph);

  explicit operator bool() const { return graph_ != nullptr; }
  // Whether routes fail over on this graph as they do on its own.
  bool holds_for(const Graph& graph) const {
    return graph_ != nullptr && graph_->failures() == graph.failures();
  }

  // With a sign of -1 it takes a route out that it has counted.
  void count(const Installed& installed, double volume, int sign);
  // The same for many routes in turn, with a workspace for its graph.
  void count(const Installed& installed, double volume, int sign, Failover& failover);

  // Calls visit(failure, shift) for each failure that shifts the arc's load.
  template <class Visit>
  void for_each_shift(ArcId arc, Visit visit) const {
    for (const Shift& shift : column(arc).shifts) {
      visit(shift.failure, shift.load.signed_value());
    }
  }
  // What this failure adds to the arc's load.
  double shift(ArcId arc, FailureId failure) const;

  // The rest take a graph that it holds for, and the intact loads.

  // The arc's highest load. The failure is none unless one raises it.
  struct Highest {
    double load = 0;
    FailureId failure = kNone<FailureId>;
  };
  Highest highest(ArcId arc, double load) const;

  // `limit` is the utilisation above which load counts as excess.
  Survival measure(const Graph& graph, const PerArc<double>& loads, double limit) const;

  struct Peak {
    double utilization = 0;
    // None if no arc has load.
    ArcId arc = kNone<ArcId>;
  };
  IdVector<FailureId, Peak> peaks(const Graph& graph, const PerArc<double>& loads) const;

 private:
  struct Shift {
    FailureId failure{};
    RunningSum load;
  };
  struct Column {
    // By rising failure.
    std::vector<Shift> shifts;
    // The largest that is above 0, and the first failure that has it.
    Highest most;

    void add(FailureId failure, double load, int sign);
  };

  const Column& column(ArcId arc) const;

  std::shared_ptr<const Graph> graph_;
  SharedVector<CopyOnWrite<Column>> columns_;
};

}  // namespace fluxo
