#include "solver/search/calm.h"

#include <algorithm>
#include <queue>

#include "solver/search/best_response.h"
#include "solver/search/descent.h"
#include "solver/search/peak_response.h"

namespace fluxo {
namespace {

// One move back can make room for another.
constexpr int kReturnPasses = 3;
// How often all gains are worked out afresh while the budget is spent.
constexpr std::uint64_t kGreedySweeps = 6;
constexpr int kPolishPasses = 2;
// Each takes a pass over all paths.
constexpr std::uint64_t kMostShavingMoves = 200;

using Ranked = std::pair<double, CommodityId>;

class MoveChooser {
 public:
  MoveChooser(const Assignment& current, const Goal& goal, const Deadline& deadline)
      : current_(&current),
        problem_(&current.problem()),
        deadline_(&deadline),
        response_(problem_->graph(), goal),
        descent_(*problem_, goal) {}

  // Takes back the moves that gain nothing.
  void drop_idle_moves(Assignment& next) {
    bool dropped = true;
    for (int pass = 0; pass < kReturnPasses && dropped; ++pass) {
      dropped = false;
      for (const CommodityId id : next.differences(*current_)) {
        if (loss_of_return(next, id) <= 0) {
          next.assign(id, (*current_)[id]);
          dropped = true;
        }
      }
    }
  }

  // Takes back the moves that gain least, until `count` are left. This keeps moves that pay only
  // together.
  void keep_best_moves(Assignment& next, std::uint64_t count) {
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

  // Makes the single moves that gain most, until `count` commodities have moved.
  void add_best_moves(Assignment& next, std::uint64_t count) {
    std::uint64_t moved = next.differences(*current_).size();
    const std::uint64_t per_sweep = count / kGreedySweeps + 1;
    for (bool gained = true; gained && moved < count;) {
      std::priority_queue<Ranked> queue = gains(next);
      gained = false;
      for (std::uint64_t made = 0; made < per_sweep && moved < count && !queue.empty();) {
        const CommodityId id = queue.top().second;
        queue.pop();
        const Ranked now(gain_of_move(next, id), id);
        if (now.first > 0 && !queue.empty() && now < queue.top()) {
          queue.push(now);
        } else if (now.first > 0) {
          moved += same_path(next[id], (*current_)[id]) ? 1U : 0U;
          next.assign(id, path_);
          gained = true;
          ++made;
        }
      }
    }
  }

  // A commodity that moves anyway may as well take its best path.
  void polish(Assignment& next) {
    descent_.improve(next, next.differences(*current_), kPolishPasses, *deadline_);
  }

 private:
  double loss_of_return(const Assignment& next, CommodityId id) {
    response_.lift((*problem_)[id], next[id], next.loads());
    const double now = response_.price(next[id]);
    return (*problem_)[id].volume * (response_.price((*current_)[id]) - now * (1 + 1e-13));
  }

  // Leaves the move in path_.
  double gain_of_move(const Assignment& next, CommodityId id) {
    return (*problem_)[id].volume *
           response_.improve((*problem_)[id], next[id], next.loads(), path_);
  }

  std::priority_queue<Ranked> gains(const Assignment& next) {
    std::priority_queue<Ranked> queue;
    for (const CommodityId id : problem_->commodities()) {
      if (deadline_->passed()) {
        return {};
      }
      if (const double gain = gain_of_move(next, id); gain > 0) {
        queue.emplace(gain, id);
      }
    }
    return queue;
  }

  const Assignment* current_;
  const Problem* problem_;
  const Deadline* deadline_;
  BestResponse response_;
  Descent descent_;
  Path path_;
};

// The move off the fullest arc that leaves the lowest utilisation behind it and on its new path.
std::optional<CommodityId> best_move_off_peak(const Assignment& next, PeakResponse& response,
                                              Path& best_path) {
  const Problem& problem = next.problem();
  const Graph& graph = problem.graph();
  ArcId fullest{};
  double peak = 0;
  for (const ArcId arc : graph.arcs()) {
    if (next.loads()[arc] > peak * graph.capacity(arc) && graph.usable(arc)) {
      peak = next.loads()[arc] / graph.capacity(arc);
      fullest = arc;
    }
  }
  std::priority_queue<Ranked> riders;
  for (const CommodityId id : problem.commodities()) {
    if (std::ranges::count(next[id], fullest) > 0) {
      riders.emplace(problem[id].volume, id);
    }
  }
  std::optional<CommodityId> best;
  double lowest = peak * (1 - 1e-12);
  for (Path path; !riders.empty(); riders.pop()) {
    const auto [volume, id] = riders.top();
    const double left = peak - volume / graph.capacity(fullest);
    if (left >= lowest) {
      break;
    }
    const double reached = std::max(left, response.find(problem[id], next[id], next.loads(), path));
    if (reached < lowest) {
      lowest = reached;
      best = id;
      best_path = path;
    }
  }
  return best;
}

// A goal sums over arcs, so with few moves it may spend them all and leave the peak where it was.
Assignment shave_peak(Assignment next, std::uint64_t moves, const Deadline& deadline) {
  PeakResponse response(next.problem().graph());
  Path path;
  for (std::uint64_t left = std::min(moves, kMostShavingMoves); left > 0 && !deadline.passed();
       --left) {
    const std::optional<CommodityId> id = best_move_off_peak(next, response, path);
    if (!id) {
      break;
    }
    next.assign(*id, path);
  }
  next.recount();
  return next;
}

}  // namespace

Assignment choose_moves(const Assignment& current, const Assignment& target, const Policy& policy,
                        double congestion_weight, std::optional<std::uint64_t> max_moves,
                        const Deadline& deadline) {
  const auto figures = [&](const Assignment& assignment) {
    return assignment.figures(policy.congestion);
  };
  const double dearest = current.problem().largest_cost();
  const double peak = figures(target).max_utilization;
  const double limit = std::clamp(limit_at(peak), policy.peak_limit(), kFitRatio);
  // Until its ceiling is met, congestion is all that counts.
  const bool congested = figures(current).congestion > policy.congestion_limit();
  MoveChooser chooser(
      current,
      policy.objective == Objective::kMaxUtilization && !congested
          ? within_peak_goal(peak, dearest)
          : blend_goal(policy.congestion, congested ? 1 : congestion_weight, dearest, limit),
      deadline);
  Assignment next = target;
  chooser.drop_idle_moves(next);
  next.recount();
  // The goal trades a minute overload for cost; the policy does not.
  if (better(policy, figures(target), figures(next), 1e-9)) {
    next = target;
  }
  if (!max_moves || next.differences(current).size() <= *max_moves) {
    return next;
  }

  chooser.keep_best_moves(next, *max_moves);
  std::vector<Assignment> choices{next, current};
  for (Assignment& choice : choices) {
    chooser.polish(choice);
    chooser.drop_idle_moves(choice);
    chooser.add_best_moves(choice, *max_moves);
    chooser.polish(choice);
    choice.recount();
  }
  next.recount();
  choices.push_back(std::move(next));
  if (policy.objective == Objective::kMaxUtilization || policy.utilization_ceiling) {
    choices.push_back(shave_peak(current, *max_moves, deadline));
  }
  return std::ranges::min(choices, [&](const Assignment& a, const Assignment& b) {
    return better(policy, figures(a), figures(b));
  });
}

}  // namespace fluxo
