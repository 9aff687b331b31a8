#include "solver/search/response/take_back.h"

#include <algorithm>
#include <queue>

namespace fluxo {
namespace {

// One return can make room for another.
constexpr int kTakeBackPasses = 3;

Goal without_steer_price(Goal goal) {
  goal.steer_price = 0;
  return goal;
}

}  // namespace

TakeBack::TakeBack(const Problem& problem, Goal goal)
    : problem_(&problem),
      response_(problem.graph(), without_steer_price(std::move(goal))),
      check_(problem.graph()) {}

std::vector<CommodityId> TakeBack::returnable(const Assignment& assignment) {
  std::vector<CommodityId> ids = assignment.steered_commodities();
  std::erase_if(ids, [&](CommodityId id) { return !check_.allows_igp((*problem_)[id]); });
  return ids;
}

double TakeBack::loss(const Assignment& assignment, CommodityId id) {
  const ArcId by_igp = direct(id);
  response_.lift((*problem_)[id], assignment[id], assignment.loads());
  return (*problem_)[id].volume *
         (response_.price({&by_igp, 1}) - response_.price(assignment[id]) * (1 + 1e-13));
}

void TakeBack::take_back(Assignment& assignment, CommodityId id) const {
  const ArcId by_igp = direct(id);
  assignment.assign(id, {&by_igp, 1});
}

void TakeBack::idle(Assignment& assignment, double most_loss) {
  std::vector<CommodityId> ids = returnable(assignment);
  std::ranges::stable_sort(ids, {}, [&](CommodityId id) { return (*problem_)[id].volume; });
  const auto returns = [&](CommodityId id) {
    const bool idle = loss(assignment, id) <= most_loss;
    if (idle) {
      take_back(assignment, id);
    }
    return idle;
  };
  for (int pass = 0; pass < kTakeBackPasses && std::erase_if(ids, returns) > 0; ++pass) {
  }
}

double TakeBack::down_to(Assignment& assignment, std::uint64_t most) {
  // Of equal losses, the smallest demand leaves the most room.
  using Ranked = std::tuple<double, double, CommodityId>;
  const auto ranked = [&](CommodityId id) {
    return Ranked(loss(assignment, id), (*problem_)[id].volume, id);
  };
  std::priority_queue<Ranked, std::vector<Ranked>, std::greater<>> queue;
  for (const CommodityId id : returnable(assignment)) {
    queue.push(ranked(id));
  }
  double last = 0;
  while (assignment.steered() > most && !queue.empty()) {
    const Ranked then = queue.top();
    const Ranked now = ranked(std::get<CommodityId>(then));
    queue.pop();
    // Each return changes the others' losses. A small rise is let pass, or it would never end.
    if (std::get<0>(now) > std::get<0>(then) + std::abs(std::get<0>(then)) / 8 && !queue.empty() &&
        now > queue.top()) {
      queue.push(now);
    } else {
      last = std::get<0>(now);
      take_back(assignment, std::get<CommodityId>(now));
    }
  }
  return last;
}

}  // namespace fluxo
