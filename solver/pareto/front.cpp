#include "solver/pareto/front.h"

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>

#include <fmt/core.h>

#include "solver/live/repair/repair.h"
#include "solver/pareto/shape.h"
#include "solver/run/random.h"

namespace fluxo {
namespace {

// The figures go in since serial numbers start again when the daemon does.
std::string point_id(std::uint64_t serial, const Figures& figures, std::uint64_t revision) {
  std::uint64_t hash = serial;
  for (const double figure : {figures.cost, figures.congestion}) {
    hash = Random(Random(hash).next() ^ std::bit_cast<std::uint64_t>(figure)).next();
  }
  return fmt::format("{}-{:08x}", revision, static_cast<std::uint32_t>(hash));
}

// Rounded up to a hundredth of a percent, so that it reads well in the policy.
double ceiling_above(double utilization) {
  constexpr double kSteps = 10'000;
  return std::clamp(std::ceil(kSteps * utilization / kFitRatio) / kSteps, kLowestCeiling,
                    kHighestFailureCeiling);
}

}  // namespace

Front::Front(std::shared_ptr<const Problem> problem, Routing base,
             std::span<const Individual> members, const Policy& policy, const Proof& proof,
             std::uint64_t revision)
    : problem(std::move(problem)), base(std::move(base)), revision(revision) {
  const std::vector<Figures> figures = figures_of(members);
  const std::vector<double> weights = blend_weights(figures);
  knee = knee_of(figures);
  const auto idle_splits =
      static_cast<std::size_t>(std::ranges::count_if(this->base.split_demands(), [&](DemandId id) {
        return this->problem->commodity(id) == kNone<CommodityId>;
      }));
  for (std::size_t i = 0; i < members.size(); ++i) {
    Tally tally = this->base.tally();
    tally.split_demands = idle_splits + members[i].assignment->count_split_demands();
    tally.steered_demands = figures[i].steered;
    // A point's paths get their lists only when it is taken.
    tally.listed_demands = tally.demands_by_igp;
    const Summary summary = summarize(policy, figures[i], proof, tally);
    points.push_back({point_id(members[i].serial, members[i].figures, revision), summary,
                      members[i].assignment, weights[i]});
  }
}

Front::Front(std::shared_ptr<const Problem> problem, Routing base, std::vector<Point> points,
             std::uint64_t revision)
    : problem(std::move(problem)),
      base(std::move(base)),
      revision(revision),
      points(std::move(points)) {
  std::vector<Figures> places;
  for (Point& point : this->points) {
    const Survival& survival = point.summary.survival.value();
    places.push_back({.cost = point.summary.cost, .congestion = survival.utilization});
    point.id =
        point_id(std::bit_cast<std::uint64_t>(survival.utilization), point.summary, revision);
  }
  knee = knee_of(places);
}

const Front::Point* Front::find(std::string_view id) const {
  const auto found = std::ranges::find(points, id, &Point::id);
  return found == points.end() ? nullptr : &*found;
}

std::vector<Move> Front::moves_to(const Point& point, const Routing& routing) const {
  std::vector<Move> moves;
  for (const DemandId demand : routing.slots()) {
    if (point.routing) {
      if (const Installed& wanted = (*point.routing)[demand].installed;
          is_move(routing, demand, wanted)) {
        moves.push_back({demand, wanted});
      }
      continue;
    }
    Installed wanted = problem->commodity(demand) == kNone<CommodityId>
                           ? base[demand].installed
                           : point.assignment->installed(demand);
    if (!wanted.same_paths(routing[demand].installed)) {
      moves.push_back({demand, std::move(wanted)});
    }
  }
  return moves;
}

Routing Front::routing_at(const Point& point) const {
  if (point.routing) {
    return *point.routing;
  }
  Routing routing = base;
  make_moves(network(), moves_to(point, base), routing);
  return routing;
}

bool Front::carries_the_same(const Routing& routing) const {
  for (const DemandId demand : routing.slots()) {
    if (routing[demand].state != base[demand].state ||
        (base[demand].awaits_reprotection && !routing[demand].awaits_reprotection)) {
      return false;
    }
  }
  return true;
}

Policy Front::policy_at(const Point& point, Policy policy) const {
  if (point.routing) {
    const bool safest = &point == &points.back();
    policy.objective = safest ? Objective::kWorstUtilization : Objective::kCost;
    // A ceiling that the point meets stays at the safe end, where it is no restraint.
    if (!safest || point.summary.failure_ceiling != CeilingStatus::kMet) {
      policy.failure_ceiling.reset();
    }
    if (!safest && &point != &points.front()) {
      policy.failure_ceiling = ceiling_above(point.summary.survival.value().utilization);
    }
    return policy;
  }
  // A lone point is the best in every blend, so it speaks for none.
  if (points.size() == 1 && !policy.minimises_peak()) {
    policy.congestion_ceiling.reset();
    return policy;
  }
  if (point.blend_weight > 0 && point.blend_weight < 1) {
    return policy.blended(point.blend_weight);
  }
  policy.objective = point.blend_weight == 0 ? Objective::kCost : Objective::kCongestion;
  policy.congestion_ceiling.reset();
  return policy;
}

std::optional<std::uint64_t> revision_of_point(std::string_view id) {
  std::uint64_t revision = 0;
  const char* end = std::to_address(id.end());
  const auto [rest, error] = std::from_chars(std::to_address(id.begin()), end, revision);
  return error == std::errc() && rest != end && *rest == '-' ? std::optional(revision)
                                                             : std::nullopt;
}

}  // namespace fluxo
