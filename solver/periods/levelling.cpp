#include "solver/periods/levelling.h"

#include "solver/periods/period_search.h"

namespace fluxo {
namespace {

// The result is judged exactly, so a grade must hide no more than rounding.
constexpr int kExactDecimals = 10;
// Smaller gains in the highest arcs would take all the time, and be worth no move.
constexpr double kLeastLevellingStep = 1e-4;

}  // namespace

Assignment levelled(const Assignment& start, Policy policy, std::uint64_t seed, Team& team,
                    const Budget& budget) {
  const Problem& problem = start.problem();
  std::optional<std::uint64_t> most_steered = std::exchange(policy.max_steered, std::nullopt);
  if (most_steered) {
    *most_steered -= std::min(*most_steered, problem.idle_steered());
  }
  const Timeline timeline({{problem.network()}}, ChangeUnit::kMoves, most_steered);
  Ways ways{Ways::value_type(timeline.demands().size())};
  Path buffer;
  for (const CommodityId id : problem.commodities()) {
    ways.front()[problem.demand(id)] = SmallPath(problem.oriented(start[id], buffer));
  }
  ways = search_periods(timeline, policy, ways,
                        {.seed = seed,
                         .stop_when_settled = false,
                         .decimals = kExactDecimals,
                         .least_step = kLeastLevellingStep},
                        team, budget);
  const auto way_of = [&](CommodityId id, Path& own) {
    return problem.oriented(ways.front()[problem.demand(id)], own);
  };
  return {problem, way_of, &start, team};
}

}  // namespace fluxo
