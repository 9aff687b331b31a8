#include "solver/upgrades/price_bound.h"

#include <array>
#include <cmath>

#include "solver/run/random.h"
#include "solver/upgrades/covering.h"

namespace fluxo {
namespace {

constexpr std::size_t kMostCutRounds = 60;
// It ends once so many rounds in a row have raised the bound by less than this share.
constexpr std::size_t kQuietCutRounds = 8;
constexpr double kNotableBoundGain = 1e-3;
// A cut is looked at once its traffic is this share of what it takes. Rounding to whole steps may
// then make it too narrow.
constexpr double kTightCut = 0.9;
// The choice of the next node is blurred by up to this factor, so that each round meets new cuts.
constexpr double kCutBlur = 1.15;
// Where the network is large, the bound is brought up to date after so many failures.
constexpr std::size_t kFailuresPerUpdate = 200;

// Index 0 is for what leaves a node or a set of them, and 1 for what enters.
using BothWays = std::array<double, 2>;

// Amounts between pairs of nodes, and how much of them crosses a set of nodes that grows.
class Crossing {
 public:
  explicit Crossing(std::size_t nodes) : pairs_(nodes), all_(nodes), inside_(nodes) {}

  void add(NodeId from, NodeId to, double amount) {
    pairs_[from].push_back({to, {0, amount}});
    pairs_[to].push_back({from, {amount, 0}});
    all_[from][0] += amount;
    all_[to][1] += amount;
  }

  void empty_set() {
    std::ranges::fill(inside_, BothWays());
    crossing_ = {};
  }
  const BothWays& crossing() const { return crossing_; }
  bool touches(NodeId node) const { return inside_[node][0] + inside_[node][1] > 0; }
  BothWays with(NodeId node) const {
    const double within = inside_[node][0] + inside_[node][1];
    return {crossing_[0] + all_[node][0] - within, crossing_[1] + all_[node][1] - within};
  }
  void take(NodeId node) {
    crossing_ = with(node);
    for (const auto& [other, amounts] : pairs_[node]) {
      inside_[other][0] += amounts[0];
      inside_[other][1] += amounts[1];
    }
  }
  // What rounding may have added to a crossing.
  double rounding() const {
    double total = 0;
    for (const BothWays& amounts : all_) {
      total += amounts[0];
    }
    return kRounding * total;
  }

 private:
  // As the other node sees them.
  PerNode<std::vector<std::pair<NodeId, BothWays>>> pairs_;
  PerNode<BothWays> all_;
  // What each node has with the set.
  PerNode<BothWays> inside_;
  BothWays crossing_{};
};

class CutSearch {
 public:
  CutSearch(const Network& network, const Routing& routing, std::span<const Good> goods,
            Covering& covering)
      : network_(&network), routing_(&routing), goods_(goods), covering_(&covering) {}

  // Requires of the covering the cuts that it finds too narrow under this failure, or with none.
  void look(FailureId failure, double ceiling) {
    const Graph& graph = network_->graph();
    failure_ = failure;
    Crossing traffic = traffic_under(ceiling);
    Crossing room(graph.node_count());
    for_each_member([&](std::size_t good, const Good::Member& member) {
      // A candidate's capacity of 0 must not hide that it joins two nodes.
      room.add(graph.tail(member.arc), graph.head(member.arc),
               member.capacity_with(covering_->amounts()[good]) + kRounding * member.step);
    });
    if (failure == kNone<FailureId>) {
      network_->nodes().for_each(
          [&](NodeId seed, const Node&) { grow(seed, kNone<NodeId>, traffic, room); });
      return;
    }
    // A cut that the failure does not narrow is no tighter than it is with none.
    const ArcId arc = random_.pick((*graph.failures())[failure].arcs);
    grow(graph.tail(arc), graph.head(arc), traffic, room);
    grow(graph.head(arc), graph.tail(arc), traffic, room);
  }

 private:
  template <class Visit>
  void for_each_member(Visit visit) const {
    for (std::size_t good = 0; good < goods_.size(); ++good) {
      for (const Good::Member& member : goods_[good].members) {
        if (failure_ == kNone<FailureId> ||
            !network_->graph().failures()->hits(failure_, member.arc)) {
          visit(good, member);
        }
      }
    }
  }

  // As the capacity that it needs.
  Crossing traffic_under(double ceiling) const {
    const Graph& graph = network_->graph();
    Crossing traffic(graph.node_count());
    network_->demands().for_each([&](DemandId id, const Demand& demand) {
      const Route& route = (*routing_)[id];
      if (!route.footprint().empty() && demand.volume > 0 &&
          (failure_ == kNone<FailureId> ||
           (!route.unprotected && !graph.cuts_apart(failure_, demand.source, demand.target)))) {
        traffic.add(demand.source, demand.target, demand.volume / (ceiling * kFitRatio));
      }
    });
    return traffic;
  }

  // Takes in one neighbour after another, each time the one that makes the cut tightest.
  void grow(NodeId seed, NodeId barred, Crossing& traffic, Crossing& room) {
    const double rounding = traffic.rounding();
    PerNode<bool> inside(network_->graph().node_count());
    traffic.empty_set();
    room.empty_set();
    for (NodeId next = seed; next != kNone<NodeId>;) {
      inside[next] = true;
      traffic.take(next);
      room.take(next);
      for (const std::size_t way : {0U, 1U}) {
        if (traffic.crossing()[way] > std::max(rounding, kTightCut * room.crossing()[way])) {
          require(inside, way == 0, traffic.crossing()[way] - rounding);
        }
      }
      next = kNone<NodeId>;
      double tightest = -1;
      for (const NodeId node : inside.ids()) {
        if (!inside[node] && node != barred && room.touches(node)) {
          const BothWays needs = traffic.with(node);
          const BothWays has = room.with(node);
          const double tightness =
              random_.around((needs[0] + needs[1]) / std::max(has[0] + has[1], rounding), kCutBlur);
          next = tightness > tightest ? node : next;
          tightest = std::max(tightest, tightness);
        }
      }
    }
  }

  void require(const PerNode<bool>& inside, bool leaving, double need) {
    const Graph& graph = network_->graph();
    Covering::Supply supply;
    for_each_member([&](std::size_t good, const Good::Member& member) {
      if (inside[graph.tail(member.arc)] == leaving && inside[graph.head(member.arc)] != leaving) {
        need -= member.capacity;
        if (supply.empty() || supply.back().first != good) {
          supply.emplace_back(good, 0);
        }
        supply.back().second += member.step;
      }
    });
    if (need > 0) {
      covering_->require(supply, need);
    }
  }

  const Network* network_;
  const Routing* routing_;
  std::span<const Good> goods_;
  Covering* covering_;
  Random random_{1};
  FailureId failure_ = kNone<FailureId>;
};

// The highest peak first.
std::vector<FailureId> failures_to_try(const Graph& graph, const Routing& routing) {
  std::vector<FailureId> failures;
  if (graph.failures() != nullptr) {
    const auto peaks = routing.failure_loads().peaks(graph, routing.loads(graph));
    for (const FailureId id : peaks.ids()) {
      if (!(*graph.failures())[id].arcs.empty()) {
        failures.push_back(id);
      }
    }
    std::ranges::stable_sort(failures, std::greater<>(),
                             [&](FailureId id) { return peaks[id].utilization; });
  }
  return failures;
}

}  // namespace

PriceBound bound_price(const Network& network, const Routing& routing, std::span<const Good> goods,
                       const Ceilings& ceilings, const Deadline& deadline) {
  std::vector<double> prices(goods.size());
  std::ranges::transform(goods, prices.begin(), &Good::price);
  Covering covering(prices);
  CutSearch cuts(network, routing, goods, covering);
  const std::vector<FailureId> failures = failures_to_try(network.graph(), routing);
  for (std::size_t round = 0, quiet = 0;
       round < kMostCutRounds && quiet < kQuietCutRounds && !deadline.passed(); ++round) {
    const double before = covering.bound();
    for (std::size_t i = 0; i < failures.size() && !deadline.passed(); ++i) {
      cuts.look(failures[i], ceilings.failed);
      if ((i + 1) % kFailuresPerUpdate == 0) {
        covering.improve();
      }
    }
    if (!deadline.passed()) {
      cuts.look(kNone<FailureId>, ceilings.intact);
    }
    covering.improve();
    quiet = covering.bound() > before * (1 + kNotableBoundGain) ? 0 : quiet + 1;
  }
  const double bound = covering.bound() * (1 - 1e-9);
  const bool whole =
      std::ranges::all_of(prices, [](double price) { return price == std::floor(price); });
  return {whole ? std::ceil(bound) : bound, covering.amounts()};
}

}  // namespace fluxo
