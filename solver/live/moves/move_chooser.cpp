#include "solver/live/moves/move_chooser.h"

#include <algorithm>
#include <array>

#include "solver/model/change.h"

namespace fluxo {
namespace {

// One move back can make room for another.
constexpr int kReturnPasses = 3;
// How often all gains are worked out afresh while the budget is spent.
constexpr std::uint64_t kGreedySweeps = 6;
constexpr int kPolishPasses = 2;
// As a share of the volume that moves; less may be rounding.
constexpr double kLeastRelief = 1e-9;
// In one sweep, besides those for the commodities that are steered already.
constexpr std::size_t kMostListSearches = 2000;
// A few large demands usually end an overload, and to weigh all that cross it would prolong it. So
// the first sweep for relief stops at so many moves that gain, and each later one at twice as many.
constexpr std::size_t kFirstReliefChoices = 1000;
// Among many like demands, each move outdates the gains of all others. So a move goes back into the
// queue only so often in all, and so many times more for each that is made.
constexpr std::uint64_t kRequeues = 50'000;
constexpr std::uint64_t kRequeuesPerMove = 10;

}  // namespace

void MoveChooser::drop_barred_moves(Assignment& next) const {
  if (limits_->held.empty() && limits_->staying.empty()) {
    return;
  }
  for (const CommodityId id : next.differences(*current_)) {
    if (barred(id, next[id])) {
      next.assign(id, (*current_)[id]);
    }
  }
}

double MoveChooser::loss_of_return(const Assignment& next, CommodityId id) {
  response_.lift((*problem_)[id], next[id], next.loads());
  const double now = response_.price(next[id]);
  return (*problem_)[id].volume * (response_.price((*current_)[id]) - now * (1 + 1e-13));
}

void MoveChooser::drop_idle_moves(Assignment& next) {
  const auto idle = [&](CommodityId id) {
    return loss_of_return(next, id) <= least_gain_ ||
           (limits_->relief_only && next.added_excess(id, (*current_)[id], limit_) <= 0 &&
            next.added_excess(id, (*current_)[id], kFitRatio) <= 0);
  };
  std::vector<CommodityId> moved = next.differences(*current_);
  bool dropped = true;
  for (int pass = 0; pass < kReturnPasses && dropped; ++pass) {
    std::vector<CommodityId> kept;
    for (const CommodityId id : moved) {
      if (idle(id)) {
        next.assign(id, (*current_)[id]);
      } else {
        kept.push_back(id);
      }
    }
    dropped = kept.size() < moved.size();
    moved = std::move(kept);
  }
}

void MoveChooser::keep_best_moves(Assignment& next, std::uint64_t count) {
  std::priority_queue<Ranked> queue;
  for (const CommodityId id : next.differences(*current_)) {
    queue.emplace(-loss_of_return(next, id), id);
  }
  while (queue.size() > count) {
    const CommodityId id = queue.top().second;
    queue.pop();
    const Ranked now(-loss_of_return(next, id), id);
    if (!queue.empty() && now < queue.top() && !deadline_->passed()) {
      queue.push(now);
    } else {
      next.assign(id, (*current_)[id]);
    }
  }
}

double MoveChooser::gain_of_move(const Assignment& next, CommodityId id) {
  const auto hot = [&](ArcId arc) {
    return next.loads()[arc] > limit_ * problem_->graph().capacity(arc);
  };
  if ((limits_->relief_only && std::ranges::none_of(next.footprint(id).arcs(), hot)) ||
      std::ranges::binary_search(limits_->staying, problem_->demand(id))) {
    return 0;
  }
  const double gain =
      (*problem_)[id].volume * response_.improve((*problem_)[id], next[id], next.loads(), path_);
  const bool one_too_many =
      next.steered() >= most_steered_ && problem_->steers(path_) && !problem_->steers(next[id]);
  if (gain <= least_gain_ || one_too_many || barred(id, path_)) {
    return 0;
  }
  const auto relieves = [&](double limit) {
    return next.added_excess(id, path_, limit) < -kLeastRelief * (*problem_)[id].volume;
  };
  return !limits_->relief_only || relieves(limit_) || relieves(kFitRatio) ? gain : 0;
}

bool MoveChooser::looks_at_largest_first() const {
  return limits_->relief_only && !problem_->graph().steers();
}

// A segment list takes long to find, and few are wanted. So only the largest commodities that it
// could help get one.
std::vector<CommodityId> MoveChooser::worth_a_look(const Assignment& next) const {
  if (looks_at_largest_first()) {
    return largest_above(next, limit_);
  }
  if (!problem_->graph().steers()) {
    std::vector<CommodityId> all(problem_->size());
    std::ranges::generate(all,
                          [at = std::size_t{0}]() mutable { return id_at<CommodityId>(at++); });
    return all;
  }
  std::vector<CommodityId> some =
      largest_above(next, limits_->relief_only || spares_ ? limit_ : -1);
  some.resize(std::min(some.size(), kMostListSearches));
  if (!limits_->relief_only) {
    const std::vector<CommodityId> steered = next.steered_commodities();
    some.insert(some.end(), steered.begin(), steered.end());
  }
  sort_unique(some);
  return some;
}

std::priority_queue<MoveChooser::Ranked> MoveChooser::gains(const Assignment& next,
                                                            std::size_t enough) {
  std::priority_queue<Ranked> queue;
  for (const CommodityId id : worth_a_look(next)) {
    if (deadline_->passed()) {
      return {};
    }
    if (const double gain = gain_of_move(next, id); gain > 0) {
      queue.emplace(gain, id);
    }
    if (queue.size() >= enough) {
      break;
    }
  }
  return queue;
}

void MoveChooser::add_best_moves(Assignment& next, std::uint64_t count) {
  std::uint64_t moved = next.differences(*current_).size();
  const std::uint64_t per_sweep = count / kGreedySweeps + 1;
  std::size_t enough = looks_at_largest_first() ? kFirstReliefChoices : problem_->size();
  std::uint64_t requeues = kRequeues;
  for (bool gained = true; gained && moved < count;) {
    std::priority_queue<Ranked> queue = gains(next, enough);
    enough = std::min(2 * enough, problem_->size());
    gained = false;
    for (std::uint64_t made = 0; made < per_sweep && moved < count && !queue.empty();) {
      const CommodityId id = queue.top().second;
      queue.pop();
      const Ranked now(gain_of_move(next, id), id);
      if (now.first > 0 && !queue.empty() && now < queue.top() && requeues > 0) {
        queue.push(now);
        --requeues;
      } else if (now.first > 0) {
        requeues += kRequeuesPerMove;
        moved += same_path(next[id], (*current_)[id]) ? 1U : 0U;
        next.assign(id, path_);
        gained = true;
        ++made;
      }
    }
  }
}

void MoveChooser::polish(Assignment& next) {
  descent_.improve(next, next.differences(*current_), kPolishPasses, *deadline_);
  drop_barred_moves(next);
}

void MoveChooser::fill_up(Assignment& next, std::uint64_t count) {
  polish(next);
  drop_idle_moves(next);
  add_best_moves(next, count);
  polish(next);
  next.recount();
}

void MoveChooser::exchange(Assignment& next, const Assignment& target, Random& random) const {
  std::vector<CommodityId> made = next.differences(*current_);
  const std::vector<CommodityId> wanted = next.differences(target);
  random.shuffle(made);
  made.resize(std::min(made.size(), 1 + random.below(2)));
  for (const CommodityId id : made) {
    next.assign(id, (*current_)[id]);
  }
  for (std::size_t left = random.below(made.size() + 1); left > 0 && !wanted.empty(); --left) {
    // Of two, the larger is the likelier to matter.
    const std::array drawn{random.pick(wanted), random.pick(wanted)};
    const CommodityId id =
        std::ranges::max(drawn, {}, [&](CommodityId one) { return (*problem_)[one].volume; });
    next.assign(id, target[id]);
  }
}

}  // namespace fluxo
