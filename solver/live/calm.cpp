#include "solver/live/calm.h"

#include <algorithm>
#include <queue>

#include "solver/live/move_chooser.h"
#include "solver/search/peak_response.h"

namespace fluxo {
namespace {

// Each takes a pass over all paths.
constexpr std::uint64_t kMostShavingMoves = 200;

// A limited choice of moves is improved by so many exchanges, but by no more than take this many
// best responses.
constexpr std::size_t kMostExchanges = 60;
constexpr std::size_t kExchangeResponses = 40'000;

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
  std::priority_queue<std::pair<double, CommodityId>> riders;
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

Goal goal_of_moves(const Figures& current, const Figures& target, const Policy& policy,
                   double congestion_weight, double dearest) {
  // Until its ceiling is met, congestion is all that counts.
  const bool congested = current.congestion > policy.congestion_limit();
  if (policy.minimises_peak() && !congested) {
    return within_peak_goal(target.max_utilization, dearest);
  }
  return blend_goal(policy.congestion, congested ? 1 : congestion_weight, dearest,
                    limit_for(policy, target.max_utilization));
}

}  // namespace

Assignment choose_moves(const Assignment& current, const Assignment& target, const Policy& policy,
                        double congestion_weight, const MoveLimits& limits,
                        const Deadline& deadline) {
  const auto figures = [&](const Assignment& assignment) { return assignment.figures(policy); };
  const auto beats = [&](const Assignment& a, const Assignment& b) {
    return better(policy, figures(a), figures(b));
  };
  const Problem& problem = current.problem();
  const std::uint64_t most = limits.max_moves.value_or(problem.size());
  MoveChooser chooser(current,
                      goal_of_moves(figures(current), figures(target), policy, congestion_weight,
                                    problem.largest_cost()),
                      limits, deadline);
  if (limits.noise > 0) {
    Assignment relieved = current;
    chooser.relieve(relieved);
    if (!better(policy, figures(target), figures(relieved), limits.noise) &&
        relieved.differences(current).size() <= most) {
      return relieved;
    }
  }

  Assignment next = target;
  chooser.drop_idle_moves(next);
  next.recount();
  // The goal trades a minute overload for cost; the policy does not.
  if (better(policy, figures(target), figures(next), 1e-9)) {
    next = target;
  }
  const std::size_t wanted = next.differences(current).size();
  chooser.keep_off_held(next);
  if (wanted <= most && next.differences(current).size() == wanted) {
    return next;
  }

  chooser.keep_best_moves(next, most);
  next.recount();
  std::vector<Assignment> choices{next, current, next};
  chooser.fill_up(choices[0], most);
  chooser.fill_up(choices[1], most);
  if (policy.minimises_peak() || policy.utilization_ceiling) {
    chooser.keep_off_held(choices.emplace_back(shave_peak(current, most, deadline)));
  }
  Assignment best = std::ranges::min(choices, beats);
  Random random(1);
  for (std::size_t left = std::min(kMostExchanges, kExchangeResponses / (2 * problem.size()));
       left > 0 && !deadline.passed(); --left) {
    Assignment trial = best;
    chooser.exchange(trial, target, random);
    chooser.fill_up(trial, most);
    if (beats(trial, best)) {
      best = std::move(trial);
    }
  }
  return best;
}

}  // namespace fluxo
