#include "solver/search/strategy/balance_walk.h"

#include <algorithm>
#include <queue>

#include "solver/search/core/ils.h"
#include "solver/search/response/peak_response.h"

namespace fluxo {
namespace {

// An arc is left alone after so many commodities with no move: in a sweep, in a choosy one, and
// after a perturbation. Of those that have a move, it takes the best of so many.
constexpr std::size_t kSweepTries = 40;
constexpr std::size_t kChoosyTries = 400;
constexpr std::size_t kRepairTries = 8;
constexpr std::size_t kMovesCompared = 3;
constexpr int kMostRepairs = 6;
// After so many perturbations with no way round it, an arc counts as one that cannot be unloaded.
constexpr std::uint8_t kMostDeadEnds = 10;
// Of a run's searches, for the sweeps.
constexpr double kSweepShare = 0.7;
// A perturbation draws each arc's weight from within this factor.
constexpr double kKickSpread = 8;
// What an arc weighs at least, so that short paths win among those that are far from full.
constexpr double kHopWeight = 1e-6;
// Utilisations that differ by less than this, relatively, are the same.
constexpr double kSameLevel = 1e-10;

}  // namespace

BalanceWalk::BalanceWalk(const Assignment& start, Random random, Deadline deadline)
    : problem_(&start.problem()),
      assignment_(start),
      random_(random),
      deadline_(std::move(deadline)),
      finder_(problem_->graph(), {}),
      fitter_(problem_->graph()),
      dead_ends_(problem_->graph().arc_count()),
      crossing_(problem_->graph().arc_count()),
      turn_(crossing_.size()),
      kept_cost_(start.cost()),
      own_(crossing_.size()) {
  for (const CommodityId id : problem_->commodities()) {
    for (const ArcId arc : start.footprint(id).arcs()) {
      crossing_[arc].push_back(id);
    }
  }
  for (std::vector<CommodityId>& crossing : crossing_) {
    random_.shuffle(crossing);
  }
}

void BalanceWalk::level_out(std::uint64_t searches) {
  last_search_ = searches_ + searches;
  while (sweep() && !finished()) {
  }
}

void BalanceWalk::run(std::uint64_t searches) {
  const std::uint64_t last = searches_ + searches;
  level_out(static_cast<std::uint64_t>(kSweepShare * static_cast<double>(searches)));
  // The last tenth is for the single moves that the walk makes possible.
  last_search_ = last - searches / 10;
  ranked_ = ranked_arcs();
  if (!ranked_.empty()) {
    iterated_local_search(*this);
  }
  level_out(searches / 10);
}

void BalanceWalk::make_best_moves(std::uint64_t count, std::uint64_t searches) {
  choosy_ = true;
  moves_left_ = count;
  level_out(searches);
}

void BalanceWalk::make_swaps(std::uint64_t count, std::uint64_t searches) {
  choosy_ = true;
  moves_left_ = count;
  last_search_ = searches_ + searches;
  ranked_ = ranked_arcs();
  if (!ranked_.empty()) {
    iterated_local_search(*this);
  }
}

std::vector<ArcId> BalanceWalk::ranked_arcs() const {
  std::vector<ArcId> arcs;
  for (const ArcId arc : crossing_.ids()) {
    if (!crossing_[arc].empty()) {
      arcs.push_back(arc);
    }
  }
  std::ranges::stable_sort(arcs, std::greater<>(),
                           [&](ArcId arc) { return assignment_.utilization(arc); });
  return arcs;
}

bool BalanceWalk::sweep() {
  std::priority_queue<std::pair<double, ArcId>> fullest;
  for (const ArcId arc : ranked_arcs()) {
    fullest.emplace(assignment_.utilization(arc), arc);
  }
  bool moved = false;
  while (!fullest.empty() && !finished()) {
    const auto [utilization, arc] = fullest.top();
    fullest.pop();
    if (utilization == assignment_.utilization(arc) &&
        unload(arc, choosy_ ? kChoosyTries : kSweepTries)) {
      for (const Touch& touch : touched_) {
        fullest.emplace(assignment_.utilization(touch.arc), touch.arc);
      }
      keep();
      moved = true;
    }
  }
  return moved;
}

CommodityId BalanceWalk::next_crossing(ArcId arc) {
  std::vector<CommodityId>& crossing = crossing_[arc];
  for (std::size_t left = crossing.size(); left > 0; --left) {
    const std::size_t at = turn_[arc]++ % crossing.size();
    const CommodityId id = crossing[at];
    if (std::ranges::count(steps_, id, &Step::commodity) > 0) {
      continue;
    }
    if (assignment_.footprint(id).share_on(arc) > 0) {
      return id;
    }
    crossing[at] = crossing.back();
    crossing.pop_back();
  }
  return kNone<CommodityId>;
}

double BalanceWalk::find_way_round(CommodityId id, ArcId arc, double level, double spread) {
  ++searches_;
  const Commodity& commodity = (*problem_)[id];
  const double unit = assignment_.utilization(arc);
  const Graph& graph = problem_->graph();
  const auto rises = [&](ArcId other, double share) { return share > own_[other]; };
  const auto after = [&](ArcId other, double share) {
    return (assignment_.loads()[other] + (share - own_[other]) * commodity.volume) /
           graph.capacity(other);
  };
  const auto price = [&](ArcId other, double share) {
    const double reached = after(other, share);
    if (other == arc || (rises(other, share) && reached >= level)) {
      return kInfinity;
    }
    // It may stay on a fuller arc for nothing.
    const double plain =
        share * (kHopWeight + (!rises(other, share) && reached > unit ? 0 : steep(reached / unit)));
    return spread > 1 ? random_.around(plain, spread) : plain;
  };
  assignment_.footprint(id).add_to(own_, 1);
  double most = kInfinity;
  const auto weight = [&](ArcId other) { return price(other, 1); };
  if (finder_.find(PathFinder::Query::unguided(commodity), weight, path_) < kInfinity &&
      (!graph.steers() || fitter_.fit(commodity, {price}, path_) < kInfinity)) {
    most = 0;
    footprint_of(graph, path_).for_each([&](ArcId other, double share) {
      most = std::max(most, rises(other, share) ? after(other, share) : 0);
    });
  }
  assignment_.footprint(id).add_to(own_, -1);
  return most;
}

bool BalanceWalk::unload(ArcId arc, std::size_t tries) {
  const double utilization = assignment_.utilization(arc);
  double lowest = kInfinity;
  struct {
    CommodityId commodity{};
    SmallPath path;
  } best;
  std::size_t found = 0;
  if (choosy_) {
    std::ranges::sort(crossing_[arc], {},
                      [&](CommodityId id) { return std::pair(-(*problem_)[id].volume, id); });
    turn_[arc] = 0;
  }
  for (tries = std::min(tries, crossing_[arc].size());
       tries > 0 && (choosy_ || found < kMovesCompared); --tries) {
    const CommodityId id = next_crossing(arc);
    if (id == kNone<CommodityId>) {
      break;
    }
    const double left = utilization - assignment_.footprint(id).share_on(arc) *
                                          (*problem_)[id].volume / problem_->graph().capacity(arc);
    if (left >= lowest) {
      continue;
    }
    const double level = utilization * (1 - kSameLevel);
    const double reached = std::max(left, find_way_round(id, arc, level, 1));
    found += reached < level ? 1U : 0U;
    if (reached < std::min(lowest, level)) {
      lowest = reached;
      best = {id, SmallPath(path_)};
    }
  }
  if (found > 0) {
    move(best.commodity, best.path);
  }
  return found > 0;
}

void BalanceWalk::move(CommodityId id, PathView path) {
  const PathView from = steps_.emplace_back(Step{id, SmallPath(assignment_[id])}).from;
  const Footprint left = spread_.of(problem_->graph(), from);
  const Footprint taken = footprint_of(problem_->graph(), path);
  for (const auto& [arcs, others] : {std::pair(left, taken), std::pair(taken, left)}) {
    arcs.for_each([&, &others = others](ArcId arc, double share) {
      if (share != others.share_on(arc) && std::ranges::count(touched_, arc, &Touch::arc) == 0) {
        touched_.push_back({arc, assignment_.utilization(arc)});
      }
    });
  }
  assignment_.assign(id, path);
}

ArcId BalanceWalk::arc_to_perturb() {
  if (choosy_) {
    return std::ranges::max(ranked_, {}, [&](ArcId arc) {
      return dead_ends_[arc] < kMostDeadEnds ? assignment_.utilization(arc) : 0;
    });
  }
  // The fuller arcs count for more.
  const double draw = random_.uniform();
  return ranked_[static_cast<std::size_t>(draw * draw * static_cast<double>(ranked_.size()))];
}

void BalanceWalk::perturb() {
  const ArcId arc = arc_to_perturb();
  turn_[arc] = random_.next() >> 1U;
  const CommodityId id = next_crossing(arc);
  searches_ += id == kNone<CommodityId> ? 1U : 0U;
  if (id != kNone<CommodityId> && find_way_round(id, arc, kInfinity, kKickSpread) < kInfinity) {
    move(id, path_);
    dead_ends_[arc] = 0;
  } else if (dead_ends_[arc] < kMostDeadEnds) {
    ++dead_ends_[arc];
  }
}

void BalanceWalk::descend() {
  for (int repairs = 0; repairs < kMostRepairs && steps_.size() < moves_left_ && !acceptable();
       ++repairs) {
    const auto raised_to = [&](const Touch& touch) {
      const double now = assignment_.utilization(touch.arc);
      return now > touch.utilization ? now : 0;
    };
    const auto worst = std::ranges::max_element(touched_, {}, raised_to);
    if (raised_to(*worst) == 0 || !unload(worst->arc, choosy_ ? kSweepTries : kRepairTries)) {
      return;
    }
  }
}

// The arcs that are not touched are the same in both profiles, and decide nothing.
bool BalanceWalk::acceptable() const {
  std::vector<double> before;
  std::vector<double> after;
  for (const Touch& touch : touched_) {
    before.push_back(touch.utilization);
    after.push_back(assignment_.utilization(touch.arc));
  }
  std::ranges::sort(before, std::greater<>());
  std::ranges::sort(after, std::greater<>());
  const auto [old, now] = std::ranges::mismatch(
      before, after, [&](double a, double b) { return std::abs(a - b) <= 1e-14 * before.front(); });
  return old != before.end() ? *now < *old : assignment_.cost() <= kept_cost_ || steps_.empty();
}

void BalanceWalk::keep() {
  for (const auto& [id, from] : steps_) {
    const Footprint left = spread_.of(problem_->graph(), from);
    for (const ArcId arc : assignment_.footprint(id).arcs()) {
      if (left.share_on(arc) == 0) {
        crossing_[arc].push_back(id);
      }
    }
  }
  kept_cost_ = assignment_.cost();
  moves_left_ -= steps_.size();
  steps_.clear();
  touched_.clear();
}

void BalanceWalk::undo() {
  for (const auto& [id, from] : steps_) {
    assignment_.assign(id, from);
  }
  steps_.clear();
  touched_.clear();
}

}  // namespace fluxo
