#include "solver/model/assignment.h"

#include <algorithm>
#include <cassert>
#include <numeric>

#include "solver/model/change.h"
#include "solver/model/igp/igp.h"

namespace fluxo {
namespace {

// Fewer are not worth waking a thread for.
constexpr std::size_t kLeastBlocksPerThread = 48;
// Some paths of a block get longer and some shorter, so to double its room would waste half of it.
constexpr std::size_t kArcsPerSpare = 8;

PathView path_in(const Routing& routing, const Problem& problem, CommodityId id, Path& buffer) {
  const Installed& installed = routing[problem.demand(id)].installed;
  if (!installed.split()) {
    return problem.oriented(installed.way(), buffer);
  }
  // With the shares laid end to end, the part that has the commodity's middle.
  double middle = problem.share(id) < 1 ? problem.share(id) / 2 : 0;
  for (const CommodityId earlier : IdRange(problem.commodity(problem.demand(id)), id)) {
    middle += problem.share(earlier);
  }
  for (const Part& part : installed.parts()) {
    buffer.assign(part.arcs.begin(), part.arcs.end());
    middle -= part.share;
    if (middle < 0) {
      break;
    }
  }
  std::reverse(buffer.begin(), problem.reversed() ? buffer.end() : buffer.begin());
  return buffer;
}

}  // namespace

Assignment::Assignment(const Problem& problem, const Routing& routing, Team& team)
    : Assignment(
          problem,
          [&](CommodityId id, Path& buffer) { return path_in(routing, problem, id, buffer); },
          nullptr, team) {}

Assignment::Assignment(const Problem& problem, const PathOf& path_of, const Assignment* like,
                       Team& team)
    : problem_(&problem), blocks_((problem.size() + kPerBlock - 1) / kPerBlock) {
  const auto fill = [&](std::size_t first, std::size_t last, std::size_t) {
    Block block;
    Path buffer;
    for (std::size_t at = first; at < last; ++at) {
      block.arcs.clear();
      auto* end = block.first.begin() + 1;
      for (const CommodityId id : members(at)) {
        const PathView path = path_of(id, buffer);
        block.arcs.insert(block.arcs.end(), path.begin(), path.end());
        *end++ = static_cast<std::uint32_t>(block.arcs.size());
      }
      std::fill(end, block.first.end(), static_cast<std::uint32_t>(block.arcs.size()));
      if (like != nullptr && at < like->blocks_.size() && *like->blocks_[at] == block) {
        blocks_[at] = like->blocks_[at];
      } else {
        blocks_[at].edit() = block;
      }
    }
  };
  team.split(blocks_.size(), kLeastBlocksPerThread, fill);
  recount(team);
}

IdRange<CommodityId> Assignment::members(std::size_t block) const {
  return {id_at<CommodityId>(block * kPerBlock),
          id_at<CommodityId>(std::min((block + 1) * kPerBlock, problem_->size()))};
}

void Assignment::book(CommodityId id, double sign) {
  const Footprint loaded = footprint(id);
  loaded.add_to(loads_, sign * (*problem_)[id].volume);
  cost_ += sign * problem_->cost_of(id, loaded);
  if (problem_->steers((*this)[id])) {
    sign > 0 ? ++steered_ : --steered_;
  }
}

void Assignment::assign(CommodityId id, PathView path) {
  if (same_path(path, (*this)[id])) {
    return;
  }
  book(id, -1);
  Block& block = blocks_[index(id) / kPerBlock].edit();
  const std::size_t place = index(id) % kPerBlock;
  const std::uint32_t old_end = block.first[place + 1];
  const auto end = static_cast<std::uint32_t>(block.first[place] + path.size());
  if (end > old_end) {
    if (const std::size_t size = block.arcs.size() + (end - old_end);
        size > block.arcs.capacity()) {
      block.arcs.reserve(size + size / kArcsPerSpare);
    }
    block.arcs.insert(block.arcs.begin() + old_end, end - old_end, ArcId{});
  } else {
    block.arcs.erase(block.arcs.begin() + end, block.arcs.begin() + old_end);
  }
  std::ranges::copy(path, block.arcs.begin() + block.first[place]);
  for (std::uint32_t& first : std::span(block.first).subspan(place + 1)) {
    first += end - old_end;
  }
  book(id, 1);
  counted_ = false;
}

void Assignment::take_runs(const Assignment& other, const std::function<bool()>& chosen) {
  for (std::size_t at = 0; at < blocks_.size(); ++at) {
    if (chosen()) {
      blocks_[at] = other.blocks_[at];
    }
  }
  counted_ = false;
  recount();
}

Assignment::Sums Assignment::sum_paths(IdRange<CommodityId> ids) const {
  const PerArc<double>& arc_costs = problem_->graph().costs();
  PerArc<double> loads(arc_costs.size());
  double cost = 0;
  for (const CommodityId id : ids) {
    const Commodity& commodity = (*problem_)[id];
    const double volume = commodity.volume;
    const PathView path = (*this)[id];
    double unit_cost = 0;
    for (const ArcId arc : path) {
      loads[arc] += volume;
      unit_cost += arc_costs[arc];
    }
    cost += commodity.own_costs == nullptr ? volume * unit_cost : problem_->cost(id, path);
  }
  return {std::move(loads), cost};
}

// The commodities that the IGP takes to one target go down its tree together.
Assignment::Sums Assignment::sum_lists(IdRange<CommodityId> ids) const {
  const Graph& graph = problem_->graph();
  Sums sums{PerArc<double>(graph.arc_count())};
  PerNode<double> waiting(graph.node_count());
  const auto forward_to = [&](NodeId target) {
    const IgpTree& tree = graph.igp()->toward(target);
    for (auto node = tree.order().rbegin(); node != tree.order().rend(); ++node) {
      const double volume = std::exchange(waiting[*node], 0);
      for (const auto [head, arc] : tree.next(*node)) {
        const double part = volume / static_cast<double>(tree.next(*node).size());
        sums.loads[arc] += part;
        sums.cost += part * graph.costs()[arc];
        waiting[head] += part;
      }
    }
  };
  for (std::size_t i = 0; i < ids.size(); ++i) {
    const Commodity& commodity = (*problem_)[ids[i]];
    const bool steered = is_steered((*this)[ids[i]]);
    if (steered || commodity.own_costs != nullptr) {
      const Footprint loaded = footprint(ids[i]);
      loaded.add_to(sums.loads, commodity.volume);
      sums.cost += problem_->cost_of(ids[i], loaded);
      sums.steered += steered ? 1U : 0U;
    } else {
      waiting[commodity.source] += commodity.volume;
    }
    if (i + 1 == ids.size() || (*problem_)[ids[i + 1]].target != commodity.target) {
      forward_to(commodity.target);
    }
  }
  return sums;
}

void Assignment::recount(Team& team) {
  if (std::exchange(counted_, true)) {
    return;
  }
  std::vector<Sums> parts(team.size());
  const auto add_up = [&](std::size_t first, std::size_t last, std::size_t member) {
    const IdRange<CommodityId> ids(
        id_at<CommodityId>(first * kPerBlock),
        id_at<CommodityId>(std::min(last * kPerBlock, problem_->size())));
    parts[member] = problem_->graph().steers() ? sum_lists(ids) : sum_paths(ids);
  };
  team.split(blocks_.size(), kLeastBlocksPerThread, add_up);
  loads_ = std::exchange(parts.front().loads, {});
  cost_ = 0;
  steered_ = problem_->idle_steered();
  for (const Sums& part : parts) {
    std::transform(part.loads.begin(), part.loads.end(), loads_.begin(), loads_.begin(),
                   std::plus<>());
    cost_ += part.cost;
    steered_ += part.steered;
  }
}

std::vector<CommodityId> Assignment::crossing_above(double limit) const {
  const Graph& graph = problem_->graph();
  PerArc<std::uint8_t> marks(graph.arc_count());
  for (const ArcId arc : graph.arcs()) {
    marks[arc] = utilization(arc) > limit ? 1 : 0;
  }
  const auto marked = [&](ArcId arc) { return marks[arc] != 0; };
  // Whether the IGP's route from each node to the last target crosses one.
  PerNode<std::uint8_t> leads_across(graph.steers() ? graph.node_count() : 0);
  NodeId target = kNone<NodeId>;
  std::vector<CommodityId> found;
  for (const CommodityId id : problem_->commodities()) {
    const Commodity& commodity = (*problem_)[id];
    const bool by_igp = graph.steers() && !is_steered((*this)[id]);
    if (by_igp && std::exchange(target, commodity.target) != commodity.target) {
      const IgpTree& tree = graph.igp()->toward(target);
      const auto crosses = [&](const Graph::Neighbour& step) {
        return marked(step.arc) || leads_across[step.node] != 0;
      };
      for (const NodeId node : tree.order()) {
        leads_across[node] = std::ranges::any_of(tree.next(node), crosses) ? 1 : 0;
      }
    }
    if (by_igp ? leads_across[commodity.source] != 0
               : std::ranges::any_of(footprint(id).arcs(), marked)) {
      found.push_back(id);
    }
  }
  return found;
}

std::vector<CommodityId> Assignment::steered_commodities() const {
  std::vector<CommodityId> found;
  for (const CommodityId id : problem_->commodities()) {
    if (problem_->steers((*this)[id])) {
      found.push_back(id);
    }
  }
  return found;
}

void Assignment::recount() {
  Team alone(1);
  recount(alone);
}

Assignment Assignment::in(const Problem& problem) const {
  assert(problem.size() == problem_->size());
  Assignment result = *this;
  result.problem_ = &problem;
  return result;
}

double Assignment::peak() const {
  double peak = 0;
  for (const ArcId arc : loads_.ids()) {
    peak = std::max(peak, utilization(arc));
  }
  return peak;
}

double Assignment::value(const Goal& goal) const {
  double value = goal.cost_weight * cost_ + goal.steer_price * static_cast<double>(steered_);
  for (const ArcId arc : loads_.ids()) {
    value += goal.arc_value(loads_[arc], problem_->graph().capacity(arc));
  }
  return value;
}

double Assignment::excess(double limit) const {
  double total = 0;
  for (const ArcId arc : loads_.ids()) {
    total += std::max(0.0, loads_[arc] - limit * problem_->graph().capacity(arc));
  }
  return total;
}

double Assignment::added_excess(CommodityId id, PathView path, double limit) const {
  const double volume = (*problem_)[id].volume;
  // Of the arcs that carry more of it in `more` than in `less`.
  const auto change = [&](Footprint more, Footprint less, double sign) {
    double total = 0;
    more.for_each([&](ArcId arc, double share) {
      const double excess = loads_[arc] - limit * problem_->graph().capacity(arc);
      if (const double part = share - less.share_on(arc); part > 0) {
        total += std::max(0.0, excess + sign * part * volume) - std::max(0.0, excess);
      }
    });
    return total;
  };
  Spread spread;
  const Footprint next = spread.of(problem_->graph(), path);
  const Footprint now = footprint(id);
  return change(next, now, 1) * (1 - kRounding) + change(now, next, -1);
}

std::vector<CommodityId> Assignment::differences(const Assignment& other) const {
  std::vector<CommodityId> result;
  for (std::size_t at = 0; at < blocks_.size(); ++at) {
    if (&*blocks_[at] == &*other.blocks_[at]) {
      continue;
    }
    for (const CommodityId id : members(at)) {
      if (!same_path((*this)[id], other[id])) {
        result.push_back(id);
      }
    }
  }
  return result;
}

Installed Assignment::installed(DemandId demand) const {
  Path buffer;
  const IdRange<CommodityId> ids = problem_->parts(demand);
  if (ids.size() == 1) {
    return Installed::of(problem_->graph(), problem_->oriented((*this)[ids[0]], buffer));
  }
  std::vector<Part> parts;
  for (const CommodityId id : ids) {
    parts.push_back({problem_->share(id), SmallPath(problem_->oriented((*this)[id], buffer))});
  }
  return Installed(std::move(parts));
}

std::size_t Assignment::count_split_demands() const {
  std::size_t count = 0;
  for (const CommodityId id :
       problem_->divided() ? problem_->commodities() : IdRange<CommodityId>()) {
    const DemandId demand = problem_->demand(id);
    const bool first_part = problem_->share(id) < 1 && problem_->commodity(demand) == id;
    count += first_part && installed(demand).split() ? 1U : 0U;
  }
  return count;
}

std::vector<Move> Assignment::moves_from(const Assignment& base) const {
  std::vector<DemandId> demands;
  for (const CommodityId id : differences(base)) {
    demands.push_back(problem_->demand(id));
  }
  sort_unique(demands);
  std::vector<Move> moves;
  moves.reserve(demands.size());
  for (const DemandId demand : demands) {
    // Equal parts may only have changed places.
    if (Installed to = installed(demand);
        !problem_->divided() || !to.same_paths(base.installed(demand))) {
      moves.push_back({demand, std::move(to)});
    }
  }
  return moves;
}

std::vector<Move> Assignment::moves_from(const Routing& base) const {
  std::vector<Move> moves;
  for (const DemandId demand : base.slots()) {
    const CommodityId id = problem_->commodity(demand);
    // Most demands stay on the IGP, and are not worth tracing.
    if (id != kNone<CommodityId> &&
        !(problem_->graph().steers() && same_path((*this)[id], base[demand].installed.way()))) {
      if (Installed to = installed(demand); !to.same_paths(base[demand].installed)) {
        moves.push_back({demand, std::move(to)});
      }
    }
  }
  return moves;
}

}  // namespace fluxo
