#include "solver/paths/pair_search.h"
#include "solver/survival/route_options.h"

namespace fluxo {
namespace {

// What an arc adds to a path besides its value, in units, so that free arcs make no long way round.
constexpr double kPathHop = 1e-6;
// A backup has no value, so its length counts for little beside a penalty.
constexpr double kBackupExcessWeight = 1e6;
// A breach weighs as much as so many cases that are hot. It bars no arc, since the failure in
// question may be one that the path does not stay for.
constexpr double kBreachWeight = 1e3;

double weight_of(const Penalty& penalty, double volume) {
  return volume > 0 ? penalty.excess / volume + kBreachWeight * penalty.breaches : 0;
}

PerArc<double> path_floors(const SurvivalProblem& problem) {
  const Graph& graph = problem.graph();
  PerArc<double> floors(graph.arc_count());
  for (const ArcId arc : graph.arcs()) {
    floors[arc] = kPathHop + ((1 - problem.congestion_weight) * graph.costs()[arc] +
                              problem.congestion_weight * problem.policy.congestion.first_slope) /
                                 problem.unit;
  }
  return floors;
}

}  // namespace

PathOptions::PathOptions(const SurvivalProblem& problem, const CaseTable& table, Random& random)
    : problem_(&problem),
      table_(&table),
      random_(&random),
      floors_(path_floors(problem)),
      finder_(problem.graph(), floors_) {
  if (problem.graph().failures() != nullptr) {
    backups_.emplace(problem.graph());
  }
}

double PathOptions::path_weight(const Commodity& commodity, ArcId arc) {
  const double volume = commodity.volume;
  if (volume == 0) {
    return floors_[arc];
  }
  const CaseTable::Row& row = (*table_)[arc];
  const double value = problem_->cost_value(commodity, PathView(&arc, 1)) +
                       problem_->arc_value(row.load + volume, row.capacity) -
                       problem_->arc_value(row.load, row.capacity);
  return kPathHop + std::max(0.0, value) / (volume * problem_->unit) +
         excess_price_ * weight_of(table_->penalty(arc, volume), volume);
}

template <class Extra>
double PathOptions::find_path(CommodityId id, Extra extra, Path& path) {
  const Commodity& commodity = problem_->commodities[id];
  const ArcSet& held = problem_->limits.held;
  const auto weight = [&](ArcId arc) {
    const bool barred = !held.empty() && std::ranges::binary_search(held, arc) &&
                        problem_->origins[id].footprint().share_on(arc) == 0;
    const double more = barred ? kInfinity : extra(arc);
    return more == kInfinity ? kInfinity : more + path_weight(commodity, arc);
  };
  return finder_.find({commodity.source, commodity.target, kInfinity,
                       commodity.own_costs == nullptr, nullptr, commodity.constraints},
                      weight, path);
}

void PathOptions::offer_backup(CommodityId id, PathView path, const OfferRoute& offer) {
  const Commodity& commodity = problem_->commodities[id];
  backup_.clear();
  if (backups_) {
    problem_->graph().failures()->along(path, hitting_);
    const auto extra = [&](ArcId arc) {
      Penalty penalty;
      for (const FailureId failure : hitting_) {
        penalty.add(table_->penalty(arc, failure, commodity.volume));
      }
      return kBackupExcessWeight * weight_of(penalty, commodity.volume);
    };
    backups_->find(commodity, path, extra, backup_);
  }
  offer({path, backup_});
}

// An arc of the path also pays for what its failures would put on the backup.
bool PathOptions::find_path_for_backup(CommodityId id, PathView backup) {
  const Commodity& commodity = problem_->commodities[id];
  const Graph& graph = problem_->graph();
  const auto extra = [&](ArcId arc) {
    Penalty penalty;
    for (const FailureId failure : graph.failures()->of(arc)) {
      if (!graph.failures()->hits(failure, backup)) {
        for (const ArcId loaded : backup) {
          penalty.add(table_->penalty(loaded, failure, commodity.volume));
        }
      } else if (!graph.cuts_apart(failure, commodity.source, commodity.target)) {
        return kInfinity;
      }
    }
    return excess_price_ * weight_of(penalty, commodity.volume);
  };
  return find_path(id, extra, path_) < kInfinity;
}

void PathOptions::offer_path(CommodityId id, const RouteView& route, const Case* hot,
                             const OfferRoute& offer) {
  const PathView path = route.footprint.arcs();
  const auto without = [&](ArcSpan banned) {
    const auto extra = [&](ArcId arc) {
      return std::ranges::find(banned, arc) != banned.end() ? kInfinity : 0;
    };
    return find_path(id, extra, path_) < kInfinity;
  };
  const SingleFailures* failures = problem_->graph().failures();
  const bool by_backup =
      hot != nullptr && hot->failure != kNone<FailureId> && failures->hits(hot->failure, path);
  bool found = false;
  switch (random_->below(route.backup.empty() ? 3 : 5)) {
    case 0:
      found = without({});
      break;
    case 1:
      found = hot == nullptr ? without({})
                             : without(by_backup ? ArcSpan((*failures)[hot->failure].arcs)
                                                 : ArcSpan(&hot->arc, 1));
      break;
    case 2:
      found = without({&random_->pick(path), 1});
      break;
    case 3:
      found = find_path_for_backup(id, route.backup);
      break;
    default:
      found = find_path_for_backup(id, path);
  }
  if (found && !same_path(path_, path)) {
    offer_backup(id, path_, offer);
  }
}

void PathOptions::offer_protected(CommodityId id, const OfferRoute& offer) {
  const auto primary = [&](PathView banned, Path& path) {
    const auto extra = [&](ArcId arc) {
      return std::ranges::binary_search(banned, arc) ? kInfinity : 0;
    };
    const double length = find_path(id, extra, path);
    return Found{length, length};
  };
  const auto has_backup = [&](PathView arcs) {
    return backups_->can_protect(problem_->commodities[id], arcs);
  };
  if (shortest_with_backup(primary, has_backup, path_).any()) {
    offer_backup(id, path_, offer);
  }
}

}  // namespace fluxo
