#include "solver/live/shedding/least_shedding.h"

#include <algorithm>

#include "solver/paths/all_paths.h"
#include "solver/paths/path_check.h"

namespace fluxo {
namespace {

constexpr std::size_t kMostShedBranches = 300'000;

class ShedEnumeration {
 public:
  ShedEnumeration(const Network& network, std::vector<Contender> contenders, const Claims& claims,
                  std::size_t most_branches, const Routing& incumbent)
      : network_(&network),
        most_branches_(most_branches),
        loads_(incumbent.loads(network.graph())) {
    for (Contender& contender : contenders) {
      const Route& route = incumbent[contender.demand];
      route.footprint().add_to(loads_, -route.volume);
      // Trying a demand's own path first spares moves.
      std::ranges::stable_partition(contender.paths, [&](const Path& path) {
        return same_path(path, route.installed.path());
      });
      const std::int64_t rank = claims.rank(contender.demand);
      choices_.push_back({std::move(contender), rank, route.volume});
    }
    std::ranges::stable_sort(choices_, std::greater<>(), [](const Choice& choice) {
      return std::pair(choice.rank, choice.volume);
    });
    for (std::size_t i = 0; i < choices_.size(); ++i) {
      if (i == 0 || choices_[i].rank != choices_[i - 1].rank) {
        least_.push_back(0);
      }
      choices_[i].level = least_.size() - 1;
      least_.back() += incumbent[choices_[i].demand].shed() ? choices_[i].volume : 0;
    }
    shed_.resize(least_.size());
  }

  bool run(Routing& routing) && {
    branch(0);
    if (!best_.empty()) {
      PathCheck check(*network_);
      for (std::size_t i = 0; i < best_.size(); ++i) {
        best_[i] != nullptr ? install(check, choices_[i].demand, *best_[i], routing)
                            : routing.unroute(*network_, choices_[i].demand, RouteState::kShed);
      }
    }
    return branches_ <= most_branches_;
  }

 private:
  struct Choice : Contender {
    std::int64_t rank = 0;
    double volume = 0;
    std::size_t level = 0;
  };

  bool sheds_less() const {
    const auto less = [](double a, double b) { return a < b * (1 - 1e-10); };
    return std::ranges::lexicographical_compare(shed_, least_, less);
  }

  void branch(std::size_t depth) {
    if (!sheds_less() || ++branches_ > most_branches_) {
      return;
    }
    if (depth == choices_.size()) {
      least_ = shed_;
      best_ = chosen_;
      return;
    }
    const Choice& choice = choices_[depth];
    const double volume = choice.volume;
    const auto has_room = [&](ArcId arc) {
      return loads_[arc] + volume <= network_->graph().capacity(arc) * kFitRatio;
    };
    chosen_.push_back(nullptr);
    for (const Path& path : choice.paths) {
      if (std::ranges::all_of(path, has_room)) {
        chosen_.back() = &path;
        Footprint(path).add_to(loads_, volume);
        branch(depth + 1);
        Footprint(path).add_to(loads_, -volume);
      }
    }
    chosen_.back() = nullptr;
    const double before = std::exchange(shed_[choice.level], shed_[choice.level] + volume);
    branch(depth + 1);
    shed_[choice.level] = before;
    chosen_.pop_back();
  }

  const Network* network_;
  std::size_t most_branches_;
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

bool shed_least_of(const Network& network, std::vector<Contender> contenders, const Claims& claims,
                   std::size_t most_branches, Routing& routing) {
  return ShedEnumeration(network, std::move(contenders), claims, most_branches, routing)
      .run(routing);
}

std::optional<Routing> least_shedding(const Network& network, const Routing& incumbent,
                                      const Claims& claims) {
  const Problem problem(network, Policy(), [&](DemandId id) {
    return incumbent[id].shed() || !incumbent[id].installed.path().empty();
  });
  std::optional<AllPaths> paths = list_all_paths(problem);
  if (!paths) {
    return std::nullopt;
  }
  std::vector<Contender> contenders;
  for (const CommodityId id : problem.commodities()) {
    for (Path& path : (*paths)[id]) {
      std::reverse(path.begin(), problem.reversed() ? path.end() : path.begin());
    }
    contenders.push_back({problem.demand(id), std::move((*paths)[id])});
  }
  Routing routing = incumbent;
  return shed_least_of(network, std::move(contenders), claims, kMostShedBranches, routing)
             ? std::optional(std::move(routing))
             : std::nullopt;
}

}  // namespace fluxo
