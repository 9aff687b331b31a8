#include "solver/search/ceiling/path_relinking.h"

#include <algorithm>

#include "solver/search/response/best_response.h"

namespace fluxo {
namespace {

// Each move changes what the others would add, so a pass makes only the best share of them, and
// the last pass all.
constexpr int kRelinkingPasses = 8;
constexpr double kSharePerPass = 0.3;

}  // namespace

Assignment relink_paths(Assignment from, const Assignment& toward, const Policy& policy,
                        const Deadline& deadline) {
  const Problem& problem = from.problem();
  const Figures figures = from.figures(policy);
  const double limit = std::max(policy.peak_limit(), limit_at(figures.max_utilization));
  BestResponse congestion(problem.graph(), {.curve = policy.congestion, .excess_price = 0});
  BestResponse excess(problem.graph(), {.limit = limit});
  const auto rise = [&](BestResponse& response, CommodityId id) {
    response.lift(problem[id], from[id], from.loads());
    return problem[id].volume * (response.price(toward[id]) - response.price(from[id]));
  };
  const double weight = policy.congestion_weight();
  const auto gain = [&](CommodityId id, double added) {
    return (1 - weight) * (problem.cost(id, from[id]) - problem.cost(id, toward[id])) -
           weight * added;
  };

  double room = policy.congestion_ceiling.value_or(kInfinity) - figures.congestion;
  for (int pass = 1; pass <= kRelinkingPasses && !deadline.passed(); ++pass) {
    std::vector<std::pair<double, CommodityId>> moves;
    for (const CommodityId id : from.differences(toward)) {
      if (const double added = rise(congestion, id); gain(id, added) > 0 && added <= room) {
        moves.emplace_back(added / gain(id, added), id);
      }
    }
    std::ranges::sort(moves);
    double left = (pass < kRelinkingPasses ? kSharePerPass : 1) * static_cast<double>(moves.size());
    for (auto move = moves.begin(); move != moves.end() && left > 0; ++move) {
      const CommodityId id = move->second;
      const double added = rise(congestion, id);
      if (added <= room && gain(id, added) > 0 && rise(excess, id) <= 0) {
        from.assign(id, toward[id]);
        room -= added;
        --left;
      }
    }
  }
  return from;
}

}  // namespace fluxo
