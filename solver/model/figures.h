#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "solver/model/graph.h"
#include "solver/model/policy.h"

namespace fluxo {

// Sums of the same terms in another order differ by less than this, relatively.
inline constexpr double kRounding = 1e-11;

// By how much a load is above a limit. 0 if it fits.
inline double excess_over(double load, double limit) {
  return load > limit * kFitRatio ? load - limit : 0;
}

// How a routing fares over the intact network and each single failure, once the routers have
// reacted by themselves.
struct Survival {
  double utilization = 0;
  // The load above the failure ceiling, or without one above capacity, summed over those cases and
  // over arcs.
  double excess = 0;
  // The demands that some failure cuts off, though their ends stay connected.
  std::size_t unprotected = 0;
  // Where the utilisation is reached. No failure if that is so with none, and no arc if it is 0.
  FailureId failure = kNone<FailureId>;
  ArcId arc = kNone<ArcId>;

  bool operator==(const Survival&) const = default;
};

// What follows from a routing's paths.
struct Figures {
  double cost = 0;
  double congestion = 0;
  double max_utilization = 0;
  double overload = 0;
  // Summed over the arcs that are drained or enter a drained node.
  double drained_load = 0;
  // The sum over arcs of overload^2 / capacity. It is least where an overload is spread evenly.
  double strain = 0;
  // The load above the policy's ceiling on utilisation, summed over arcs. 0 if it has none.
  double above_ceiling = 0;
  // What those two leave out, on arcs that are above their limit only within its tolerance.
  double tolerated_overload = 0;
  double tolerated_above_ceiling = 0;
  std::size_t overloaded_arcs = 0;
  // The arcs above that ceiling, or without one above capacity, and their load.
  std::size_t hot_arcs = 0;
  double hot_load = 0;
  // How many demands are steered over the IGP. Paths do not count.
  std::size_t steered = 0;
  // The usable arcs' utilisations, falling. Empty unless the objective is kBalance.
  std::vector<double> profile;
  // Absent unless the policy survives failures, and their loads have been worked out.
  std::optional<Survival> survival;

  bool fits() const { return overload == 0; }
  // For comparisons. A split could otherwise pass for better by hiding load in the tolerance.
  double exact_overload() const { return fits() ? 0 : overload + tolerated_overload; }
  double exact_above_ceiling() const {
    return above_ceiling == 0 ? 0 : above_ceiling + tolerated_above_ceiling;
  }
  // Makes them the figures of one more period too: the higher peak and worst utilisation, one
  // profile, and the sums of the rest. It leaves the profile unsorted.
  void add_period(const Figures& more);
  bool operator==(const Figures&) const = default;
};

Figures measure(const Graph& graph, const Policy& policy, const PerArc<double>& loads, double cost,
                std::size_t steered = 0);

double objective_value(const Policy& policy, const Figures& figures);

// What a search has proved about all routings of one network under one objective.
struct Proof {
  // No routing's objective value is below this.
  std::optional<double> bound;
  // No routing with overload V has a value below fitting_bound - overload_price x V.
  double fitting_bound = 0;
  double overload_price = 0;
  // No routing fits.
  bool overloaded = false;
  // No routing that is within all of the other figures has a value below `value`.
  struct Optimum {
    double value = 0;
    double overload = 0;
    double strain = kInfinity;
    double peak = kInfinity;
    double above_ceiling = kInfinity;
    double congestion = kInfinity;
  };
  std::optional<Optimum> optimum;
  // No routing that fits, with at most this peak and this congestion, has a value below `bound`.
  struct Capped {
    double bound = 0;
    double peak = kInfinity;
    double congestion = kInfinity;
  } capped;
  // No routing's peak is below this.
  double least_peak = 0;
  // Nor is the congestion of any routing that does as well in the concerns before its ceiling.
  double least_congestion = 0;
  // All of the above is about the demands that are carried. This says that no routing fits unless
  // it sheds some.
  bool must_shed = false;
  // Nor does any that fits shed less volume than this.
  double least_shed = 0;
  // No routing's worst utilisation is below this, unless it leaves other demands unprotected.
  double least_worst = 0;

  // Adds that no routing's peak is below this, and what follows from that.
  void raise_least_peak(double peak, const Policy& policy);
  // Adds what another proof for the same network says of shedding, whichever demands that one
  // carried.
  void add_shedding(const Proof& other);
  // Whether no routing keeps within this utilisation, which is at most that of a full arc.
  bool rules_out(double peak) const { return overloaded || least_peak > peak; }
};

enum class Fit : std::uint8_t { kFits, kNoFitFound, kDoesNotFit };

// kUnreachable is proved, and kNotMet is not.
enum class CeilingStatus : std::uint8_t { kNone, kMet, kNotMet, kUnreachable };

// How a routing's demands fare.
struct Tally {
  std::size_t routed_demands = 0;
  std::size_t unrouted_demands = 0;
  // Those of the unrouted that have a path, but no room.
  std::size_t shed_demands = 0;
  double shed_volume = 0;
  // Those of the routed that lack the backup, or the pinned path, that they or the policy ask for.
  std::size_t unprotected_demands = 0;
  std::size_t broken_pins = 0;
  // Those whose backup is too narrow for them, or crosses a drained element.
  std::size_t unfit_backups = 0;
  std::size_t awaiting_reprotection = 0;
  // Those of the routed that take several paths.
  std::size_t split_demands = 0;
  // Those whose route has segments; of these, the ones with segments alone; and the ones whose list
  // is not the IGP's own route.
  std::size_t listed_demands = 0;
  std::size_t demands_by_igp = 0;
  std::size_t steered_demands = 0;

  bool operator==(const Tally&) const = default;
};

// It has no profile, which would make a history of summaries large.
struct Summary : Figures, Tally {
  double objective_value = 0;
  // No routing has a lower objective value, unless it does worse in an earlier concern.
  std::optional<double> lower_bound;
  // No routing that fits sheds less volume. Absent unless this one sheds.
  std::optional<double> shed_lower_bound;
  Fit fit = Fit::kFits;
  CeilingStatus utilization_ceiling = CeilingStatus::kNone;
  CeilingStatus congestion_ceiling = CeilingStatus::kNone;
  // The rest goes with `survival`. No routing has a lower worst utilisation than the bound.
  CeilingStatus failure_ceiling = CeilingStatus::kNone;
  std::optional<double> worst_lower_bound;
  // The names of its arc and its failure. Each is empty if there is none.
  std::string worst_arc;
  std::string worst_failure;
  FailureKind worst_failure_kind = FailureKind::kLink;

  std::optional<double> gap() const;
  bool operator==(const Summary&) const = default;
};

Summary summarize(const Policy& policy, const Figures& figures, const Proof& proof,
                  const Tally& tally = {});

}  // namespace fluxo
