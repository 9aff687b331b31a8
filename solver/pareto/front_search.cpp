#include "solver/pareto/front_search.h"

#include <algorithm>
#include <cmath>

#include "solver/pareto/shape.h"
#include "solver/pareto/sorting.h"

namespace fluxo {
namespace {

// A large problem has fewer members, so that together they hold about this many paths.
constexpr std::size_t kMostMembers = 40;
constexpr std::size_t kLeastMembers = 20;
constexpr std::size_t kMostMemberPaths = 24'000'000;
// Routings from far apart on the front make poor children.
constexpr std::size_t kMatingNeighbours = 3;
// A large problem's first front is a sketch, and so is what follows a mended one on another
// topology.
constexpr std::size_t kFirstSketchBlends = 3;
constexpr std::size_t kMendingSketchBlends = 14;
// Many mixes of a sketch's points overload an arc, or are beaten.
constexpr std::size_t kMixesPerMember = 2;
// A generation is idle if the hypervolume grows by less than this share.
constexpr double kNotableGrowth = 1e-4;
constexpr std::size_t kIdleGenerationsPerCycle = 8;
constexpr std::size_t kMostGenerationsPerCycle = 60;
// The search has settled after a cycle in which it grows by less than this, or one of this depth.
// The next takes ten times as long.
constexpr double kNotableCycleGrowth = 1e-3;
constexpr int kDepthToSettle = 1;
constexpr int kGreatestDepth = 10;
// What a generation takes from a budget that counts kicks.
constexpr std::uint64_t kKicksPerGeneration = 1000;
// After a larger drift, a mended front is no more than a start.
constexpr double kSmallDrift = 0.05;
// Shares are found to about nine digits, so figures that are nearer than this are the same.
constexpr double kSameFigure = 1e-6;
// Far from the serial numbers of a population, and from those of a sweep over splits.
constexpr std::uint64_t kSerialOfStart = std::uint64_t{1} << 63U;

bool nearly(double a, double b) {
  return std::abs(a - b) <= kSameFigure * std::max(a, b);
}

// Leaves out the points that only the shares' last digits keep on the front. `start` takes the
// place of its like, so that the routing in use is not shown as some moves away from itself.
std::vector<Individual> without_near_twins(const std::vector<Individual>& front,
                                           const Individual& start, double limit) {
  std::vector<Individual> kept;
  for (const Individual& point : front) {
    if (!kept.empty() && nearly(kept.back().figures.congestion, point.figures.congestion)) {
      continue;
    }
    if (!kept.empty() && nearly(kept.back().figures.cost, point.figures.cost)) {
      kept.pop_back();
    }
    const bool like_start = nearly(point.figures.cost, start.figures.cost) &&
                            nearly(point.figures.congestion, start.figures.congestion) &&
                            compare_fit(start.figures, point.figures, limit) <= 0;
    kept.push_back(like_start ? start : point);
  }
  return kept;
}

Nsga2::Settings default_settings(const Problem& problem, const Policy& policy) {
  const std::size_t size =
      std::clamp(kMostMemberPaths / (problem.size() + 1), kLeastMembers, kMostMembers);
  return {.size = size,
          .children = size,
          .limit = policy.peak_limit(),
          .neighbours = kMatingNeighbours,
          .thin_gradually = true};
}

}  // namespace

FrontSearch::FrontSearch(const Assignment& start, const Routing& routing, Policy policy, Team& team,
                         std::uint64_t seed)
    : start_(start),
      policy_(std::move(policy)),
      team_(&team),
      random_(seed),
      seeder_(policy_, team, random_.fork()),
      population_(default_settings(problem(), policy_)),
      breeders_(team.size(), Breeder(problem(), policy_)),
      filled_(final()),
      settled_(final()) {
  offer(start);
  before_cycle_ = figures_of(front());
  if (is_large(problem())) {
    seeder_.begin_sketch(kFirstSketchBlends);
  }
  if (problem().may_split()) {
    splits_.emplace(problem().network(), policy_, routing, team, random_.fork());
  }
}

std::vector<Individual> FrontSearch::points() const {
  std::vector<Individual> all = front();
  if (!splits_ || (splits_->points().empty() && !problem().divided())) {
    return all;
  }
  all.insert(all.end(), splits_->points().begin(), splits_->points().end());
  Nsga2 merged(default_settings(problem(), policy_));
  merged.admit(all);
  std::vector<Individual> best = merged.front();
  for (Individual& point : best) {
    point.serial = std::ranges::find(all, point.assignment, &Individual::assignment)->serial;
  }
  Individual start = Individual::of(start_, policy_);
  start.serial = kSerialOfStart;
  return without_near_twins(best, start, policy_.peak_limit());
}

bool FrontSearch::suits(double drift, const Policy& policy) const {
  return filled_ && drift <= kSmallDrift && policy.congestion == policy_.congestion &&
         policy.segments == policy_.segments && policy.peak_limit() == policy_.peak_limit() &&
         policy.max_steered == policy_.max_steered;
}

// Leaves it with no routings and no workspaces.
std::vector<Individual> FrontSearch::give_up_front() {
  std::vector<Individual> members = front();
  population_ = Nsga2({});
  seeder_.begin_sweep(0);
  breeders_.clear();
  return members;
}

void FrontSearch::inherit(FrontSearch&& earlier, double drift, const Deadline& deadline) {
  if (final() || earlier.final() || policy_.segments != earlier.policy_.segments) {
    return;
  }
  const bool same_graph = &earlier.problem().network().graph() == &problem().network().graph();
  // The nearest routings to a limit that was out of reach say little of a network that is mended.
  const bool near = earlier.suits(drift, policy_) && (same_graph || !earlier.seeder_.hopeless());
  const bool same = near && drift == 0;
  seeder_.inherit(earlier.seeder_, earlier.problem().network().arcs(), problem().network().arcs());
  if (same) {
    seeder_.inherit_proof(earlier.seeder_);
  }

  std::vector<Individual> old = earlier.give_up_front();
  const std::vector<double> weights = blend_weights(figures_of(old));
  std::vector<Individual> mended(old.size());
  team_->for_each(old.size(), [&](std::size_t i, std::size_t member) {
    auto [assignment, displaced] = rebase(*old[i].assignment, start_);
    old[i].assignment.reset();
    mended[i] = same ? Individual::of(std::move(assignment), policy_)
                     : breeders_[member].mend(std::move(assignment),
                                              near ? displaced : std::span<const CommodityId>(),
                                              weights[i], deadline);
  });
  population_.admit(std::move(mended));

  filled_ = near && front().size() > old.size() / 2;
  settled_ = same && earlier.settled_;
  splits_urgent_ = !near || earlier.lacks_split_ends() ||
                   (earlier.splits_ && !earlier.splits_->points().empty());
  if (filled_ && !earlier.settled_ && same_graph) {
    // Starting again at every change, it might never get beyond the ends.
    generations_ = earlier.generations_;
    before_cycle_.reset();
  } else {
    seeder_.begin_sweep(0);
    if (filled_ ? !same_graph : is_large(problem())) {
      seeder_.begin_sketch(filled_ ? kMendingSketchBlends : kFirstSketchBlends);
    }
    before_cycle_ = figures_of(front());
  }
}

void FrontSearch::offer(const Assignment& assignment) {
  population_.admit({Individual::of(assignment, policy_)});
}

bool FrontSearch::solve_blend(Budget& budget) {
  std::vector<Individual> found;
  const bool ended = seeder_.step(front(), budget, [&](const Assignment& candidate) {
    if (!any_dominates(front(), candidate.figures(policy_), policy_.peak_limit())) {
      Assignment exact = candidate;
      exact.recount(*team_);
      found.push_back(Individual::of(std::move(exact), policy_));
    }
  });
  population_.admit(std::move(found));
  budget.take(1);
  return ended;
}

// Congestion is convex in the loads, so a routing that takes some paths from one point and the rest
// from the next lies on the line between them, or below it.
void FrontSearch::fill_by_mixing() {
  const std::vector<Individual> points = seeder_.corners(front());
  const std::size_t gaps = points.size() - 1;
  const std::size_t each = gaps > 0 ? kMixesPerMember * population_.size_limit() / gaps : 0;
  const std::uint64_t seed = random_.next();
  std::vector<Individual> mixed(gaps * each);
  team_->for_each(mixed.size(), [&](std::size_t i, std::size_t) {
    const double share = static_cast<double>(i % each + 1) / static_cast<double>(each + 1);
    // The same draws within a gap, so that each mix is a step on from the one before.
    Random random = Random(seed + i / each).fork();
    Assignment mix = *points[i / each].assignment;
    mix.take_runs(*points[i / each + 1].assignment, [&] { return random.uniform() < share; });
    mixed[i] = Individual::of(std::move(mix), policy_);
  });
  std::erase_if(mixed, [&](const Individual& one) {
    return one.figures.steered > policy_.max_steered.value_or(one.figures.steered);
  });
  population_.admit(std::move(mixed));
  filled_ = true;
}

void FrontSearch::breed(Budget& budget) {
  const std::vector<Figures> before = figures_of(front());
  const std::vector<double> weights = blend_weights(before);
  const auto child = [&](const Individual& mother, const Individual& father, Random& random,
                         std::size_t member) {
    const auto place = std::ranges::lower_bound(before.begin(), before.end() - 1,
                                                mother.figures.cost, {}, &Figures::cost);
    const double weight = weights[static_cast<std::size_t>(place - before.begin())];
    return breeders_[member].breed(mother, father, weight, random, budget.deadline);
  };
  population_.generation(child, *team_, random_);
  budget.take(kKicksPerGeneration);
  ++generations_;
  const double growth = hypervolume_gain(before, figures_of(front()), policy_.peak_limit());
  // Overload that cannot go can be shaved for ever.
  const bool shaved = seeder_.hopeless() && growth == kInfinity;
  idle_generations_ = growth > kNotableGrowth && !shaved ? 0 : idle_generations_ + 1;
  filled_ = true;
}

void FrontSearch::end_cycle() {
  const std::vector<Figures> now = figures_of(front());
  const int depth = seeder_.depth();
  if (before_cycle_) {
    settled_ = settled_ || depth >= kDepthToSettle || seeder_.hopeless() ||
               hypervolume_gain(*before_cycle_, now, policy_.peak_limit()) < kNotableCycleGrowth;
  }
  seeder_.begin_sweep(before_cycle_ ? std::min(depth + 1, kGreatestDepth) : 0);
  before_cycle_ = now;
  generations_ = 0;
  idle_generations_ = 0;
}

bool FrontSearch::step(Budget& budget) {
  if (final()) {
    return true;
  }
  if (lacks_split_ends() || (filled_ && splits_ && !splits_->done())) {
    return splits_->step(budget);
  }
  if (generations_ == 0 && !seeder_.swept(front())) {
    return solve_blend(budget);
  }
  if (seeder_.sketching()) {
    fill_by_mixing();
    seeder_.begin_sweep(0);
    return true;
  }
  breed(budget);
  if (idle_generations_ >= kIdleGenerationsPerCycle || generations_ >= kMostGenerationsPerCycle) {
    end_cycle();
  }
  return true;
}

}  // namespace fluxo
