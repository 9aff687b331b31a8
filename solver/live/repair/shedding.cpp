#include "solver/live/repair/shedding.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "solver/model/constraints.h"
#include "solver/paths/path_check.h"
#include "solver/search/response/construct.h"
#include "solver/search/response/split_response.h"

namespace fluxo {
namespace {

// Sums of the same volumes in another order differ by less than this, relatively.
constexpr double kSameVolume = 1e-11;

// Goes through the priorities from the highest down. The load that is firm is that of the demands
// that have been given their place.
class Shedder {
 public:
  Shedder(const Network& network, const Policy& policy, std::span<const DemandId> newcomers,
          Routing& routing)
      : network_(&network),
        policy_(&policy),
        graph_(&network.graph()),
        newcomers_(newcomers),
        routing_(&routing),
        check_(network),
        response_(*graph_, placement_goal(policy, graph_->largest_cost())),
        finder_(*graph_, {}),
        loads_(routing.loads(*graph_)),
        firm_(graph_->arc_count()),
        widths_(graph_->node_count()) {}

  std::vector<DemandId> run(const Deadline& deadline) && {
    std::map<std::int32_t, std::vector<DemandId>, std::greater<>> levels;
    network_->demands().for_each([&](DemandId id, const Demand& demand) {
      if ((*routing_)[id].routed() || (*routing_)[id].shed()) {
        levels[demand.priority].push_back(id);
      }
    });
    for (auto& [priority, demands] : levels) {
      keep_what_fits(demands);
      std::erase_if(demands, [&](DemandId id) { return !(*routing_)[id].shed(); });
      take_back(demands, deadline);
    }
    return std::move(changed_);
  }

 private:
  // A shade within the tolerance, so that the same loads fit in whatever order they are summed.
  double room(ArcId arc) const { return graph_->capacity(arc) * (kFitRatio - 1e-12) - firm_[arc]; }

  void make_firm(DemandId id) { (*routing_)[id].footprint().add_to(firm_, (*routing_)[id].volume); }

  void reload(Footprint footprint) {
    for (const ArcId arc : footprint.arcs()) {
      loads_[arc] = routing_->load(arc);
    }
  }

  void keep_what_fits(std::span<const DemandId> demands) {
    const auto overloaded = [&](ArcId arc) {
      return loads_[arc] > graph_->capacity(arc) * kFitRatio;
    };
    std::vector<std::tuple<bool, std::ptrdiff_t, double, DemandId>> contested;
    for (const DemandId id : demands) {
      const Route& route = (*routing_)[id];
      if (const auto crowded = std::ranges::count_if(route.footprint().arcs(), overloaded);
          crowded > 0 && route.volume > 0) {
        contested.emplace_back(std::ranges::binary_search(newcomers_, id), crowded, -route.volume,
                               id);
      } else {
        make_firm(id);
      }
    }
    std::ranges::sort(contested);
    for (const auto& entry : contested) {
      const DemandId id = std::get<DemandId>(entry);
      const Route route = (*routing_)[id];
      if (!route.footprint().any_of([&](ArcId arc, double share) {
            return overloaded(arc) && share * route.volume > room(arc);
          })) {
        make_firm(id);
      } else {
        routing_->unroute(*network_, id, RouteState::kShed);
        reload(route.footprint());
        changed_.push_back(id);
      }
    }
  }

  void take_back(std::vector<DemandId>& shed, const Deadline& deadline) {
    if (!deadline.passed()) {
      sort_for_placing(*network_, shed);
    }
    for (const DemandId id : shed) {
      if (deadline.passed()) {
        return;
      }
      const Demand& demand = network_->demands()[id];
      const std::optional<Installed> paths =
          paths_with_room(Commodity::of(demand, id), paths_allowed(*policy_, demand));
      if (paths) {
        install(check_, id, *paths, *routing_);
        reload(paths->footprint());
        make_firm(id);
        changed_.push_back(id);
      }
    }
  }

  // Leaves in path_ the best with room for the commodity, if there is one.
  bool find_room(const Commodity& commodity) {
    // The response sees all load, so it keeps off lower priorities where it can.
    response_.lift(commodity, {}, loads_);
    const auto weight = [&](ArcId arc) {
      return commodity.volume <= std::max(0.0, room(arc)) ? response_.price({&arc, 1}) : kInfinity;
    };
    return finder_.find(PathFinder::Query::unguided(commodity), weight, path_) < kInfinity;
  }

  std::optional<Installed> paths_with_room(const Commodity& commodity, std::uint32_t max_paths) {
    const double* widths = widths_.find(commodity.source);
    const double widest =
        widths != nullptr ? std::max(0.0, widths[index(commodity.target)]) : kInfinity;
    if (commodity.volume <= widest) {
      if (find_room(commodity)) {
        return Installed(path_);
      }
      measure_widths(commodity.source);
    }
    return max_paths > 1 && commodity.volume <= max_paths * widest
               ? split_with_room(commodity, max_paths)
               : std::nullopt;
  }

  // Fills one path after another, each with room for at least an even share of what is left.
  std::optional<Installed> split_with_room(const Commodity& commodity, std::uint32_t max_paths) {
    const PerArc<double> firm = firm_;
    std::vector<Part> parts;
    double left = 1;
    const auto find_for = [&](double share) {
      Commodity piece = commodity;
      piece.volume *= std::max(kLeastShare, share);
      return find_room(piece);
    };
    for (std::uint32_t more = max_paths; more > 0 && left > 0; --more) {
      double share = left;
      if (!find_for(left)) {
        if (more == 1 || left < 2 * kLeastShare || !find_for(left / more)) {
          break;
        }
        share = left - kLeastShare;
        for (const ArcId arc : path_) {
          share = std::min(share, (graph_->capacity(arc) - firm_[arc]) / commodity.volume);
        }
        share = rounded_share(std::max(share, kLeastShare));
      }
      Footprint(path_).add_to(firm_, share * commodity.volume);
      parts.push_back({share, SmallPath(path_)});
      left = rounded_share(left - share);
    }
    firm_ = firm;
    return left == 0 ? std::optional(Installed(std::move(parts))) : std::nullopt;
  }

  // The most room on any path from the source to each node. Room only ever shrinks, so this spares
  // the searches for larger demands.
  void measure_widths(NodeId source) {
    double* widths = widths_.find(source) != nullptr ? widths_.find(source) : widths_.add(source);
    std::fill_n(widths, graph_->node_count(), 0);
    widths[index(source)] = kInfinity;
    NodeHeap heap(graph_->node_count());
    heap.push(source, 0);
    while (!heap.empty()) {
      const NodeId node = heap.pop();
      for (const auto [head, arc] : graph_->out(node)) {
        if (const double width = std::min(widths[index(node)], room(arc));
            width > widths[index(head)]) {
          widths[index(head)] = width;
          heap.push(head, -width);
        }
      }
    }
  }

  const Network* network_;
  const Policy* policy_;
  const Graph* graph_;
  std::span<const DemandId> newcomers_;
  Routing* routing_;
  PathCheck check_;
  BestResponse response_;
  PathFinder finder_;
  // A flat copy of the routing's.
  PerArc<double> loads_;
  PerArc<double> firm_;
  NodeTables<double> widths_;
  Path path_;
  std::vector<DemandId> changed_;
};

}  // namespace

bool Claims::all_equal() const {
  std::optional<std::int64_t> last;
  bool equal = true;
  network_->demands().for_each([&](DemandId id, const Demand&) {
    equal = equal && std::exchange(last, rank(id)).value_or(rank(id)) == rank(id);
  });
  return equal;
}

Claims::ShedVolumes Claims::shed_by_rank(const Routing& a, const Routing& b) const {
  ShedVolumes volumes;
  for (const DemandId id : a.shed_demands()) {
    volumes[rank(id)].first += a[id].volume;
  }
  for (const DemandId id : b.shed_demands()) {
    volumes[rank(id)].second += b[id].volume;
  }
  return volumes;
}

std::optional<std::int64_t> Claims::first_rank_lost(const Routing& a, const Routing& b,
                                                    double tie) const {
  for (const auto& [level, shed] : shed_by_rank(a, b)) {
    if (std::abs(shed.first - shed.second) > std::max(tie, kSameVolume) * shed.second) {
      return shed.first > shed.second ? std::optional(level) : std::nullopt;
    }
  }
  return std::nullopt;
}

bool Claims::sheds_less(const Routing& a, const Routing& b, double min_gain) const {
  for (const auto& [level, shed] : shed_by_rank(a, b)) {
    if (shed.first < shed.second * (1 - std::max(min_gain, kSameVolume))) {
      return true;
    }
    if (shed.first > shed.second * (1 + kSameVolume)) {
      return false;
    }
  }
  return false;
}

std::vector<DemandId> shed_to_fit(const Network& network, const Policy& policy,
                                  std::span<const DemandId> newcomers, Routing& routing,
                                  const Deadline& deadline) {
  if (routing.tally().shed_demands == 0 && !routing.overloads(network.graph())) {
    return {};
  }
  return Shedder(network, policy, newcomers, routing)
      .run(sheds_at_once(network) ? Deadline() : deadline);
}

}  // namespace fluxo
