#pragma once

#include <optional>
#include <vector>

#include "solver/model/routing.h"
#include "solver/run/random.h"

namespace fluxo {

// One arc under one failure, or with none.
struct Case {
  ArcId arc{};
  FailureId failure = kNone<FailureId>;
};

// What the cases should keep to. All are utilisations.
struct CaseLimits {
  // A case above this is hot, and pays for its excess by its weight.
  double target = kInfinity;
  // The same for the intact network alone.
  double peak = kInfinity;
  // If it is finite, no case may pass it, and no intact arc may pass its own limit or the peak.
  double wall = kInfinity;
};

// What more load would do to some cases.
struct Penalty {
  // The weighted excess that it adds.
  double excess = 0;
  // How many it takes past the wall.
  int breaches = 0;

  void add(const Penalty& more, int sign = 1) {
    excess += sign * more.excess;
    breaches += sign * more.breaches;
  }
};

// The load and the weight of each case, as flat arrays. It is to the search for survival what
// FailureLoads is to a routing. A workspace: it borrows the graph, which need have no failures.
class CaseTable {
 public:
  struct Row {
    double capacity = 0;
    // The most that the intact network may put on it.
    double most_load = kInfinity;
    double load = 0;
    // Its highest load. While a route is lifted, it may be too high.
    double top = 0;
    // Above the table's level, summed over its cases.
    double excess = 0;
  };

  // It starts with the routing's loads, which include its failure loads if the graph has failures.
  // Load above the utilisation `level` is excess. An intact load counts 1 / `intact_share` times.
  CaseTable(const Graph& graph, const Routing& start, const PerArc<double>& most_loads,
            double level, double intact_share);

  const Row& operator[](ArcId arc) const { return rows_[arc]; }

  // A negative volume lifts the route. Call refresh() once the changes are complete.
  void add(const RouteView& route, double volume);
  void refresh();
  // In place of refresh(), if all that was lifted has been put back.
  void unchanged() { touched_.clear(); }

  void set_limits(const CaseLimits& limits);
  void set_capacity(ArcId arc, double capacity);
  const CaseLimits& limits() const { return limits_; }

  // For more load in one case, in all of an arc's cases, and by a whole route. The last may stop
  // short once its excess is above `cutoff`.
  Penalty penalty(ArcId arc, FailureId failure, double load) const {
    const Row& row = rows_[arc];
    if (row.top + load <= limits_.target * row.capacity) {
      return {};
    }
    const std::size_t cell = first(arc) + index(failure);
    const double after = row.load + shifts_[cell] + load;
    return {weights_[cell] * std::clamp(after - limits_.target * row.capacity, 0.0, load),
            after > limits_.wall * row.capacity ? 1 : 0};
  }
  Penalty penalty(ArcId arc, double load) const;
  Penalty penalty(const RouteView& route, double volume, double cutoff = kInfinity);

  // The weighted excess of the arc's cases, if it had this capacity.
  double weighted_excess(ArcId arc, double capacity) const;

  std::span<const ArcId> hot_arcs() const { return hot_; }
  // None if no case is hot.
  std::optional<Case> pick_hot(Random& random) const;
  bool loads(const RouteView& route, const Case& where);

  // Weights start at 1.
  void raise_weight(const Case& where, double factor, double most);
  // Takes each weight this share of the way back.
  void relax_weights(double share);

 private:
  // The intact case comes after the failures.
  std::size_t first(ArcId arc) const { return index(arc) * stride_; }
  std::size_t cell_of(const Case& where) const {
    return first(where.arc) + std::min<std::size_t>(index(where.failure), failures_);
  }
  double intact_limit(const Row& row, double capacity, double utilization) const {
    return std::min(row.most_load, std::min(limits_.peak, intact_share_ * utilization) * capacity);
  }
  void measure(ArcId arc);
  void note_heat(ArcId arc);

  const Graph* graph_;
  std::size_t failures_;
  std::size_t stride_;
  double level_;
  double intact_share_;
  CaseLimits limits_;
  Failover failover_;
  PerArc<Row> rows_;
  // What each failure adds to the intact load.
  std::vector<double> shifts_;
  std::vector<float> weights_;
  // The cells whose weight is above 1.
  std::vector<std::size_t> raised_;
  ArcList touched_;
  ArcList hot_;
  PerArc<std::uint8_t> is_hot_;
};

}  // namespace fluxo
