#include "solver/bound/fractional_routing.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <limits>

namespace fluxo {
namespace {

// Threads share a sweep only if each has this many visits per arc to make up for copying the
// prices.
constexpr double kVisitsPerArcToShare = 8;

// Each stage of rounding settles this share of the undecided commodities and stiffens the prices,
// so that they come to notice a single commodity. The last stage settles all.
constexpr int kRoundingStages = 10;
constexpr double kSettledPerStage = 0.35;
constexpr double kStiffeningPerStage = 1.8;
constexpr int kSweepsPerStage = 3;

// Running sums of flows drift by less than this share of the volume.
constexpr double kFlowDrift = 1e-9;

constexpr std::size_t kLeastCommoditiesPerThread = 3000;
constexpr std::uint16_t kForGood = std::numeric_limits<std::uint16_t>::max();

}  // namespace

FractionalRouting::FractionalRouting(const Assignment& start, const PathCosts& costs, Team& team)
    : problem_(&start.problem()),
      team_(&team),
      groups_(problem_->groups().size()),
      balancers_(team.size(), FlowBalancer(problem_->graph())) {
  team.for_each(groups_.size(), [&](std::size_t i, std::size_t) {
    groups_[i] = FractionalGroup(start, problem_->groups()[i], costs);
  });
}

std::size_t FractionalRouting::sweep_size() const {
  std::size_t size = 0;
  for (const FractionalGroup& group : groups_) {
    size += group.sweep_size();
  }
  return size;
}

FractionalRouting::Totals FractionalRouting::totals() const {
  Totals totals{.loads = PerArc<double>(problem_->graph().arc_count())};
  for (const CommodityId id : problem_->commodities()) {
    const FractionalGroup& group = groups_[problem_->group(id)];
    for (const FractionalGroup::Column& column : group.columns(id)) {
      totals.cost += column.flow * column.cost;
      footprint_of(problem_->graph(), group.path(column)).add_to(totals.loads, column.flow);
    }
  }
  return totals;
}

bool FractionalRouting::adds_up(const ArcPrices& prices) const {
  double total = 0;
  for (const CommodityId id : problem_->commodities()) {
    const double volume = (*problem_)[id].volume;
    double flow = 0;
    for (const FractionalGroup::Column& column : groups_[problem_->group(id)].columns(id)) {
      flow += column.flow;
    }
    if (std::abs(flow - volume) > kFlowDrift * volume) {
      return false;
    }
    total += volume;
  }
  const PerArc<double> loads = totals().loads;
  for (const ArcId arc : loads.ids()) {
    if (std::abs(loads[arc] - prices.load(arc)) > kFlowDrift * total) {
      return false;
    }
  }
  return true;
}

void FractionalRouting::balance(ArcPrices& prices, int sweeps, const Deadline& deadline) {
  order_.clear();
  for (FractionalGroup& group : groups_) {
    if (!group.choices().empty()) {
      order_.push_back(&group);
    }
  }
  const double visits =
      static_cast<double>(sweep_size()) / static_cast<double>(prices.prices().size());
  const std::size_t sharers =
      std::min(team_->size(), static_cast<std::size_t>(visits / kVisitsPerArcToShare));
  shares_.resize(sharers, prices);
  const auto sweep_part = [&](std::size_t part, std::size_t parts, ArcPrices& seen) {
    for (std::size_t i = part; i < order_.size() && (i % 16 != part || !deadline.passed());
         i += parts) {
      balancers_[part].sweep(*order_[i], seen);
    }
  };
  for (int sweep = 0; sweep < sweeps && !deadline.passed(); ++sweep) {
    prices.update_multipliers();
    random_.shuffle(order_);
    if (sharers < 2) {
      sweep_part(0, 1, prices);
      continue;
    }
    team_->run([&](std::size_t member) {
      if (member < sharers) {
        shares_[member].share(prices, static_cast<double>(sharers));
        sweep_part(member, sharers, shares_[member]);
      }
    });
    prices.gather(shares_);
  }
  assert(adds_up(prices));
}

std::vector<FractionalRouting::Undecided> FractionalRouting::undecided(
    std::span<const CommodityId> spared) {
  std::vector<std::vector<Undecided>> parts(team_->size());
  const auto look = [&](std::size_t first, std::size_t last, std::size_t member) {
    std::vector<Undecided> found;
    for (FractionalGroup& group : std::span(groups_).subspan(first, last - first)) {
      for (FractionalGroup::Choice& choice : group.choices()) {
        const auto carries = [](const FractionalGroup::Column& column) { return column.flow > 0; };
        if (std::ranges::count_if(group.columns(choice), carries) > 1 &&
            !std::ranges::binary_search(spared, choice.commodity)) {
          found.push_back(
              {(*problem_)[choice.commodity].volume, choice.commodity, &group, &choice});
        }
      }
    }
    parts[member] = std::move(found);
  };
  team_->split(groups_.size(), 1 + kLeastCommoditiesPerThread * groups_.size() / problem_->size(),
               look);
  std::vector<Undecided> all = std::exchange(parts.front(), {});
  for (const std::vector<Undecided>& part : parts) {
    all.insert(all.end(), part.begin(), part.end());
  }
  return all;
}

// Gives the commodity the one of its paths that suits the others' loads best. No others can make up
// for an arc that is too narrow for it alone.
void FractionalRouting::settle(const Undecided& open, ArcPrices& prices) {
  const std::span<FractionalGroup::Column> columns = open.group->columns(*open.choice);
  const auto set_flow = [&](FractionalGroup::Column& column, double flow) {
    open.group->own_part(column).for_each(
        [&](ArcId arc, double share) { prices.add_load(arc, share * (flow - column.flow)); });
    column.flow = flow;
  };
  const auto price = [&](const FractionalGroup::Column& column) {
    double total = column.cost;
    double overshoot = 0;
    open.group->own_part(column).for_each([&](ArcId arc, double share) {
      total += share * prices.price_after(arc, share * open.volume / 2);
      overshoot = std::max(overshoot, prices.overshoot(arc, share * open.volume));
    });
    return std::pair(overshoot, total);
  };
  for (FractionalGroup::Column& column : columns) {
    set_flow(column, 0);
  }
  set_flow(*std::ranges::min_element(columns, {}, price), open.volume);
  open.choice->asleep = kForGood;
}

void FractionalRouting::round(ArcPrices& prices, Assignment& assignment, const Deadline& deadline,
                              std::span<const CommodityId> spared) {
  ArcPrices stiffer = prices;
  for (int stage = 1;; ++stage) {
    std::vector<Undecided> open = undecided(spared);
    const bool last = stage >= kRoundingStages || open.size() <= 1 || deadline.passed();
    const auto share =
        static_cast<std::size_t>(kSettledPerStage * static_cast<double>(open.size()));
    const std::span largest = std::span(open).first(last ? open.size() : share + 1);
    const auto order = [](const Undecided& one) { return std::pair(-one.volume, one.commodity); };
    std::ranges::nth_element(open, open.begin() + std::ssize(largest), {}, order);
    std::ranges::sort(largest, {}, order);
    for (const Undecided& one : largest) {
      settle(one, stiffer);
    }
    if (last) {
      break;
    }
    stiffer.scale_stiffness(kStiffeningPerStage);
    balance(stiffer, kSweepsPerStage, deadline);
  }
  prices.take_loads(stiffer);
  assert(undecided(spared).empty() && adds_up(prices));

  for (FractionalGroup& group : groups_) {
    for (FractionalGroup::Choice& choice : group.choices()) {
      choice.asleep = 0;
    }
  }
  const auto fullest = [&](CommodityId id, Path&) {
    const FractionalGroup& group = groups_[problem_->group(id)];
    return group.path(
        *std::ranges::max_element(group.columns(id), {}, &FractionalGroup::Column::flow));
  };
  assignment = Assignment(*problem_, fullest, &assignment, *team_);
}

}  // namespace fluxo
