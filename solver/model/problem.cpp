#include "solver/model/problem.h"

#include <algorithm>
#include <tuple>

#include "solver/model/change.h"
#include "solver/model/constraints.h"
#include "solver/model/goal.h"

namespace fluxo {
namespace {

// Grouping by width takes more trees, which a large problem cannot afford.
constexpr std::size_t kMostTreeArcsForWidths = 4'000'000;

}  // namespace

Shares shares_of(const Routing& routing) {
  Shares shares;
  for (const DemandId id : routing.split_demands()) {
    for (const Part& part : routing[id].installed.parts()) {
      shares[id].push_back(part.share);
    }
  }
  return shares;
}

Problem::Problem(Network network, const Policy& policy,
                 const std::function<bool(DemandId)>& travels, const Shares& shares)
    : network_(std::move(network)),
      graph_(network_.shared_graph()),
      largest_cost_(graph_->largest_cost()),
      commodity_of_(network_.demands().slot_count(), kNone<CommodityId>) {
  // A counting sort by target, which puts the demands that have their own costs last.
  using Counts = PerNode<std::array<std::uint32_t, 2>>;
  Counts leaving(graph_->node_count());
  Counts arriving(graph_->node_count());
  network_.demands().for_each([&](DemandId id, const Demand& demand) {
    largest_cost_ = std::max(largest_cost_, largest_own_cost(demand));
    if (demand.volume > 0 && travels(id)) {
      commodity_of_[id] = CommodityId{};
      largest_volume_ = std::max(largest_volume_, demand.volume);
      ++leaving[demand.source][demand.arc_costs ? 1 : 0];
      ++arriving[demand.target][demand.arc_costs ? 1 : 0];
    }
  });
  const Counts::value_type unused{};
  reversed_ = graph_->igp() == nullptr &&
              std::ranges::count(leaving, unused) > std::ranges::count(arriving, unused);
  if (reversed_) {
    graph_ = std::make_shared<const Graph>(graph_->reversed());
  }

  Counts& next = reversed_ ? leaving : arriving;
  std::uint32_t total = 0;
  for (auto& counts : next) {
    for (std::uint32_t& count : counts) {
      const std::uint32_t first = total;
      total += std::exchange(count, first);
    }
  }
  commodities_.resize(total);
  network_.demands().for_each([&](DemandId id, const Demand& demand) {
    if (commodity_of_[id] != kNone<CommodityId>) {
      Commodity commodity = Commodity::of(demand, id);
      commodity.max_paths = paths_allowed(policy, demand);
      may_split_ = may_split_ || commodity.max_paths > 1;
      if (reversed_) {
        std::swap(commodity.source, commodity.target);
      }
      commodities_[CommodityId{next[commodity.target][demand.arc_costs ? 1 : 0]++}] = commodity;
    }
  });
  form_groups(shares);
}

void Problem::count_idle_steering(const Routing& routing) {
  for (const DemandId id : graph_->steers() ? routing.steered_demands() : std::vector<DemandId>()) {
    idle_steered_ += commodity(id) == kNone<CommodityId> ? 1U : 0U;
  }
}

// Puts a demand's parts in its place, next to each other.
void Problem::divide(const Shares& shares) {
  const std::vector all{1.0};
  IdVector<CommodityId, Commodity> divided;
  for (const Commodity& whole : commodities_) {
    const auto found = shares.find(whole.demand);
    for (const double share : found != shares.end() ? found->second : all) {
      divided.emplace_back(whole).volume *= share;
      shares_.push_back(share);
    }
  }
  commodities_ = std::move(divided);
}

IdRange<CommodityId> Problem::parts(DemandId id) const {
  const CommodityId first = commodity(id);
  std::size_t end = index(first) + 1;
  while (end < size() && demand(id_at<CommodityId>(end)) == id) {
    ++end;
  }
  return {first, id_at<CommodityId>(end)};
}

void Problem::form_groups(const Shares& shares) {
  // The capacities that are too small for some commodity. A width counts those below a volume.
  std::vector<double> narrow;
  for (const ArcId arc : graph_->arcs()) {
    if (graph_->usable(arc)) {
      smallest_capacity_ = std::min(smallest_capacity_, graph_->capacity(arc));
      if (graph_->capacity(arc) < largest_volume_) {
        narrow.push_back(graph_->capacity(arc));
      }
    }
  }
  sort_unique(narrow);
  const std::size_t trees = std::min(size(), graph_->node_count() * (narrow.size() + 1));
  if (graph_->steers() || trees * graph_->arc_count() > kMostTreeArcsForWidths) {
    narrow.clear();
  }
  const auto key = [&](const Commodity& commodity) {
    return std::tuple(commodity.target, commodity.own_costs != nullptr,
                      std::ranges::lower_bound(narrow, commodity.whole_volume()) - narrow.begin());
  };
  if (!narrow.empty()) {
    std::ranges::stable_sort(commodities_, {}, key);
  }
  if (!shares.empty()) {
    divide(shares);
  }

  group_of_.resize(size());
  std::ranges::fill(commodity_of_, kNone<CommodityId>);
  for (const CommodityId id : commodities()) {
    const Commodity& commodity = commodities_[id];
    commodity_of_[commodity.demand] = std::min(commodity_of_[commodity.demand], id);
    if (groups_.empty() || commodity.own_costs != nullptr ||
        key(commodity) != key(commodities_[groups_.back().members[0]])) {
      groups_.push_back({commodity.target, commodity.own_costs, {id, id}});
    }
    group_of_[id] = static_cast<std::uint32_t>(groups_.size() - 1);
    Group& group = groups_.back();
    group.members = {group.members[0], CommodityId{index(id) + 1}};
    group.least_volume = std::min(group.least_volume, commodity.whole_volume());
  }
}

}  // namespace fluxo
