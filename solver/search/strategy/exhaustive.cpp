#include "solver/search/strategy/exhaustive.h"

#include <algorithm>
#include <vector>

#include "solver/paths/all_paths.h"

namespace fluxo {
namespace {

// In arcs measured.
constexpr std::size_t kMostWork = 2'000'000;

class Enumeration {
 public:
  Enumeration(const Assignment& incumbent, const Policy& policy)
      : problem_(&incumbent.problem()),
        policy_(&policy),
        best_(incumbent),
        best_figures_(incumbent.figures(policy)) {}

  std::optional<Assignment> run(AllPaths paths) && {
    for (const CommodityId id : problem_->commodities()) {
      levels_.push_back({id, (*problem_)[id].volume, std::move(paths[id])});
    }
    std::ranges::stable_sort(levels_, std::greater<>(), &Level::volume);
    for (std::size_t i = levels_.size(); i-- > 1;) {
      levels_[i - 1].later_cost =
          levels_[i].later_cost + problem_->cost(levels_[i].commodity, levels_[i].paths.front());
    }
    const PerArc<double> no_loads(problem_->graph().arc_count());
    return branch(0, no_loads, 0, problem_->idle_steered()) ? std::optional(std::move(best_))
                                                            : std::nullopt;
  }

 private:
  struct Level {
    CommodityId commodity{};
    double volume = 0;
    // Cheapest first.
    std::vector<Path> paths;
    // The least that the levels below cost.
    double later_cost = 0;
    const Path* chosen = nullptr;
    PerArc<double> loads;
  };

  // Every figure only rises as commodities are added, so a partial assignment that is no better
  // than the best cannot become so. False if the work runs out.
  bool branch(std::size_t depth, const PerArc<double>& loads, double cost, std::size_t steered) {
    Level& level = levels_[depth];
    for (const Path& path : level.paths) {
      work_ += loads.size();
      if (work_ > kMostWork) {
        return false;
      }
      level.chosen = &path;
      level.loads = loads;
      const Footprint footprint = footprint_of(problem_->graph(), path);
      footprint.add_to(level.loads, level.volume);
      const double so_far = cost + problem_->cost_of(level.commodity, footprint);
      const std::size_t steered_so_far = steered + (problem_->steers(path) ? 1 : 0);
      const Figures figures = measure(problem_->graph(), *policy_, level.loads,
                                      so_far + level.later_cost, steered_so_far);
      if (!better(*policy_, figures, best_figures_)) {
        continue;
      }
      if (depth + 1 == levels_.size()) {
        take_chosen(figures);
      } else if (!branch(depth + 1, level.loads, so_far, steered_so_far)) {
        return false;
      }
    }
    return true;
  }

  void take_chosen(const Figures& figures) {
    best_figures_ = figures;
    for (const Level& level : levels_) {
      best_.assign(level.commodity, *level.chosen);
    }
  }

  const Problem* problem_;
  const Policy* policy_;
  Assignment best_;
  Figures best_figures_;
  std::vector<Level> levels_;
  std::size_t work_ = 0;
};

}  // namespace

std::optional<Assignment> solve_exhaustively(const Assignment& incumbent, const Policy& policy) {
  std::optional<AllPaths> paths = list_all_paths(incumbent.problem());
  if (!paths) {
    return std::nullopt;
  }
  return paths->empty() ? incumbent : Enumeration(incumbent, policy).run(std::move(*paths));
}

void record_optimum(const Policy& policy, const Figures& figures, Proof& proof) {
  const double value = objective_value(policy, figures);
  const bool peak_alone = policy.minimises_peak() && !policy.congestion_ceiling;
  proof.overloaded = !figures.fits();
  proof.bound = peak_alone ? value : proof.bound.value_or(0);
  proof.optimum = {value,
                   figures.overload,
                   figures.strain,
                   std::max(policy.peak_limit(), figures.max_utilization),
                   figures.above_ceiling,
                   std::max(policy.congestion_limit(), figures.congestion)};
  if (figures.fits() && figures.max_utilization > policy.peak_limit()) {
    proof.least_peak = figures.max_utilization;
  }
  if (figures.congestion > policy.congestion_limit()) {
    proof.least_congestion = figures.congestion;
  }
}

}  // namespace fluxo
