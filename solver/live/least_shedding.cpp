#include "solver/live/least_shedding.h"

#include <algorithm>

#include "solver/paths/all_paths.h"
#include "solver/paths/path_check.h"

namespace fluxo {
namespace {

constexpr std::size_t kMostShedBranches = 300'000;

class ShedEnumeration {
 public:
  ShedEnumeration(const Problem& problem, AllPaths paths, const Routing& incumbent,
                  const Claims& claims)
      : problem_(&problem), loads_(problem.graph().arc_count()) {
    Path buffer;
    for (const CommodityId id : problem.commodities()) {
      // Trying a demand's own path first spares moves.
      const PathView own = problem.oriented(incumbent[problem.demand(id)].arcs, buffer);
      std::ranges::stable_partition(paths[id],
                                    [&](const Path& path) { return same_path(path, own); });
      choices_.push_back({id, claims.rank(problem.demand(id)), std::move(paths[id])});
    }
    std::ranges::stable_sort(choices_, std::greater<>(), &Choice::rank);
    for (std::size_t i = 0; i < choices_.size(); ++i) {
      if (i == 0 || choices_[i].rank != choices_[i - 1].rank) {
        least_.push_back(0);
      }
      choices_[i].level = least_.size() - 1;
      const Route& route = incumbent[problem.demand(choices_[i].commodity)];
      least_.back() += route.shed() ? route.volume : 0;
    }
    shed_.resize(least_.size());
  }

  std::optional<Routing> run(Routing routing) && {
    branch(0);
    if (branches_ > kMostShedBranches) {
      return std::nullopt;
    }
    PathCheck check(problem_->network());
    Path buffer;
    for (std::size_t i = 0; i < best_.size(); ++i) {
      const DemandId demand = problem_->demand(choices_[i].commodity);
      if (best_[i] != nullptr) {
        put_on_path(check, demand, problem_->oriented(*best_[i], buffer), routing);
      } else {
        routing.unroute(problem_->network(), demand, RouteState::kShed);
      }
    }
    return routing;
  }

 private:
  struct Choice {
    CommodityId commodity{};
    std::int64_t rank = 0;
    std::vector<Path> paths;
    std::size_t level = 0;
  };

  bool sheds_less() const {
    const auto less = [](double a, double b) { return a < b * (1 - 1e-10); };
    return std::ranges::lexicographical_compare(shed_, least_, less);
  }

  void carry(const Path& path, double volume) {
    for (const ArcId arc : path) {
      loads_[arc] += volume;
    }
  }

  void branch(std::size_t depth) {
    if (!sheds_less() || ++branches_ > kMostShedBranches) {
      return;
    }
    if (depth == choices_.size()) {
      least_ = shed_;
      best_ = chosen_;
      return;
    }
    const Choice& choice = choices_[depth];
    const double volume = (*problem_)[choice.commodity].volume;
    const auto has_room = [&](ArcId arc) {
      return loads_[arc] + volume <= problem_->graph().capacity(arc) * kFitRatio;
    };
    chosen_.push_back(nullptr);
    for (const Path& path : choice.paths) {
      if (std::ranges::all_of(path, has_room)) {
        chosen_.back() = &path;
        carry(path, volume);
        branch(depth + 1);
        carry(path, -volume);
      }
    }
    chosen_.back() = nullptr;
    const double before = std::exchange(shed_[choice.level], shed_[choice.level] + volume);
    branch(depth + 1);
    shed_[choice.level] = before;
    chosen_.pop_back();
  }

  const Problem* problem_;
  std::vector<Choice> choices_;
  PerArc<double> loads_;
  // The volume shed at each rank, from the highest.
  std::vector<double> shed_;
  std::vector<double> least_;
  // Null for a demand that is shed.
  std::vector<const Path*> chosen_;
  std::vector<const Path*> best_;
  std::size_t branches_ = 0;
};

}  // namespace

std::optional<Routing> least_shedding(const Network& network, const Routing& incumbent,
                                      const Claims& claims) {
  const Problem problem(
      network, [&](DemandId id) { return incumbent[id].shed() || !incumbent[id].arcs.empty(); });
  std::optional<AllPaths> paths = list_all_paths(problem);
  if (!paths) {
    return std::nullopt;
  }
  return ShedEnumeration(problem, std::move(*paths), incumbent, claims).run(incumbent);
}

}  // namespace fluxo
