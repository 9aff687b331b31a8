#include "solver/model/assignment.h"

#include <algorithm>
#include <cassert>
#include <numeric>

#include "solver/model/change.h"

namespace fluxo {
namespace {

// Fewer are not worth waking a thread for.
constexpr std::size_t kLeastBlocksPerThread = 48;

PathView path_in(const Routing& routing, const Problem& problem, CommodityId id, Path& buffer) {
  const Installed& installed = routing[problem.demand(id)].installed;
  if (!installed.split()) {
    return problem.oriented(installed.path(), buffer);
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
  const PathView path = (*this)[id];
  const double volume = sign * (*problem_)[id].volume;
  for (const ArcId arc : path) {
    loads_[arc] += volume;
  }
  cost_ += sign * problem_->cost(id, path);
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

void Assignment::recount(Team& team) {
  if (std::exchange(counted_, true)) {
    return;
  }
  const PerArc<double>& arc_costs = problem_->graph().costs();
  std::vector<PerArc<double>> loads(team.size());
  std::vector<double> costs(team.size());
  const auto add_up = [&](std::size_t first, std::size_t last, std::size_t member) {
    PerArc<double> own(arc_costs.size());
    double cost = 0;
    for (std::size_t at = first; at < last; ++at) {
      for (const CommodityId id : members(at)) {
        const Commodity& commodity = (*problem_)[id];
        const double volume = commodity.volume;
        const PathView path = (*this)[id];
        double unit_cost = 0;
        for (const ArcId arc : path) {
          own[arc] += volume;
          unit_cost += arc_costs[arc];
        }
        cost += commodity.own_costs == nullptr ? volume * unit_cost : problem_->cost(id, path);
      }
    }
    loads[member] = std::move(own);
    costs[member] = cost;
  };
  team.split(blocks_.size(), kLeastBlocksPerThread, add_up);
  loads_ = std::exchange(loads.front(), {});
  for (const PerArc<double>& part : loads) {
    std::transform(part.begin(), part.end(), loads_.begin(), loads_.begin(), std::plus<>());
  }
  cost_ = std::accumulate(costs.begin(), costs.end(), 0.0);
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
  double value = goal.cost_weight * cost_;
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
  const auto change = [&](PathView arcs, PathView others, double volume) {
    double total = 0;
    for (const ArcId arc : arcs) {
      const double excess = loads_[arc] - limit * problem_->graph().capacity(arc);
      if (std::ranges::count(others, arc) == 0) {
        total += std::max(0.0, excess + volume) - std::max(0.0, excess);
      }
    }
    return total;
  };
  const double volume = (*problem_)[id].volume;
  return change(path, (*this)[id], volume) * (1 - kRounding) + change((*this)[id], path, -volume);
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
    return Installed(problem_->oriented((*this)[ids[0]], buffer));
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
    if (problem_->commodity(demand) != kNone<CommodityId>) {
      if (Installed to = installed(demand); !to.same_paths(base[demand].installed)) {
        moves.push_back({demand, std::move(to)});
      }
    }
  }
  return moves;
}

}  // namespace fluxo
