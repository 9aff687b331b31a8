#include "solver/live/shedding/shed_exchange.h"

#include <algorithm>
#include <unordered_map>

#include "solver/live/shedding/least_shedding.h"
#include "solver/paths/path_finder.h"

namespace fluxo {
namespace {

// An exchange is among so many demands, and ends after so many branches.
constexpr std::size_t kMostContenders = 8;
constexpr std::size_t kMostExchangeBranches = 5000;
// A demand's paths are the different ones that so many draws of random weights give, up to a
// number.
constexpr int kPathDraws = 24;
constexpr std::size_t kMostContenderPaths = 6;
constexpr double kWeightSpread = 6;
// The search ends after so many passes over the shed demands with no gain, or so many exchanges.
constexpr int kIdleExchangePasses = 8;
constexpr std::size_t kMostShedExchanges = 1500;

class ShedExchange {
 public:
  ShedExchange(const Network& network, const Routing& start, const Claims& claims,
               const MoveLimits& limits, Random random)
      : network_(&network),
        start_(&start),
        claims_(&claims),
        limits_(&limits),
        random_(random),
        routing_(start),
        finder_(network.graph(), {}),
        rivals_(network.graph().arc_count()) {
    for (const DemandId id : start.slots()) {
      for (const ArcId arc : start[id].volume > 0 ? start[id].installed.path() : PathView()) {
        rivals_[arc].push_back(id);
      }
    }
  }

  Routing run(const Deadline& deadline) && {
    std::size_t exchanges = 0;
    for (int idle = 0; idle < kIdleExchangePasses; ++idle) {
      std::vector<DemandId> shed = routing_.shed_demands();
      std::ranges::stable_sort(shed, std::greater<>(),
                               [&](DemandId id) { return claims_->rank(id); });
      for (const DemandId id : shed) {
        if (++exchanges > kMostShedExchanges || deadline.passed()) {
          return std::move(routing_);
        }
        idle = routing_[id].shed() && exchange_around(id) ? -1 : idle;
      }
    }
    return std::move(routing_);
  }

 private:
  // The first call also enters it as a rival on their arcs.
  const std::vector<Path>& paths_of(DemandId id) {
    const auto [entry, is_new] = paths_.try_emplace(id);
    std::vector<Path>& paths = entry->second;
    if (!is_new) {
      return paths;
    }
    const Commodity commodity = Commodity::of(network_->demands()[id], id);
    const auto weight = [&](ArcId arc) {
      return network_->graph().narrow_arcs({&arc, 1}, commodity.volume) > 0
                 ? kInfinity
                 : random_.around(1, kWeightSpread);
    };
    const Route& route = (*start_)[id];
    const PathView own = route.installed.path();
    Path path(own.begin(), own.end());
    if (route.routed()) {
      paths.push_back(path);
    }
    for (int draw = 0;
         draw < kPathDraws && paths.size() < kMostContenderPaths &&
         finder_.find(PathFinder::Query::unguided(commodity), weight, path) < kInfinity;
         ++draw) {
      if (std::ranges::count(paths, path) == 0 &&
          !(route.routed() && limits_->bars(id, own, path))) {
        paths.push_back(path);
        std::ranges::for_each(path, [&](ArcId arc) { rivals_[arc].push_back(id); });
      }
    }
    return paths;
  }

  // The demand, and random ones that may cross an arc on which one of the others lacks room.
  std::vector<Contender> contenders_around(DemandId first) {
    std::vector<Contender> contenders{{first, paths_of(first)}};
    for (std::size_t tries = 0;
         tries < 10 * kMostContenders && contenders.size() < kMostContenders &&
         !contenders.front().paths.empty();
         ++tries) {
      const Contender& one = random_.pick(contenders);
      const ArcId arc = random_.pick(random_.pick(one.paths));
      const DemandId rival = random_.pick(rivals_[arc]);
      if (routing_.load(arc) + routing_[one.demand].volume > network_->graph().capacity(arc) &&
          std::ranges::count(contenders, rival, &Contender::demand) == 0) {
        contenders.push_back({rival, paths_of(rival)});
      }
    }
    return contenders;
  }

  bool exchange_around(DemandId first) {
    const std::vector<Contender> contenders = contenders_around(first);
    Routing trial = routing_;
    shed_least_of(*network_, contenders, *claims_, kMostExchangeBranches, trial);
    std::uint64_t moves = moves_;
    bool gained = false;
    for (const Contender& contender : contenders) {
      const DemandId id = contender.demand;
      const auto moved = [&](const Routing& routing) {
        return (*start_)[id].routed() && routing[id].routed() &&
                       !routing[id].installed.same_paths((*start_)[id].installed)
                   ? 1U
                   : 0U;
      };
      moves = moves + moved(trial) - moved(routing_);
      gained = gained || trial[id].state != routing_[id].state;
    }
    if (!gained || !limits_->allows(moves)) {
      return false;
    }
    routing_ = std::move(trial);
    moves_ = moves;
    return true;
  }

  const Network* network_;
  const Routing* start_;
  const Claims* claims_;
  const MoveLimits* limits_;
  Random random_;
  Routing routing_;
  std::uint64_t moves_ = 0;
  PathFinder finder_;
  std::unordered_map<DemandId, std::vector<Path>> paths_;
  // The demands that have each arc on one of their paths.
  PerArc<std::vector<DemandId>> rivals_;
};

}  // namespace

Routing exchange_shed(const Network& network, const Routing& routing, const Claims& claims,
                      const MoveLimits& limits, Random random, const Deadline& deadline) {
  if (routing.tally().shed_demands == 0) {
    return routing;
  }
  return ShedExchange(network, routing, claims, limits, random).run(deadline);
}

}  // namespace fluxo
