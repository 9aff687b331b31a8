#include "solver/model/assignment.h"

#include <algorithm>

namespace fluxo {

Assignment::Assignment(const Problem& problem, const Routing& routing)
    : problem_(&problem), spans_(problem.size()), loads_(problem.graph().arc_count()) {
  for (const CommodityId id : problem.commodities()) {
    const Path& path = routing[problem.demand(id)].arcs;
    spans_[id] = {static_cast<std::uint32_t>(arcs_.size()),
                  static_cast<std::uint32_t>(path.size())};
    if (problem.reversed()) {
      arcs_.insert(arcs_.end(), path.rbegin(), path.rend());
    } else {
      arcs_.insert(arcs_.end(), path.begin(), path.end());
    }
  }
  recount();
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
  Span& span = spans_[id];
  if (path.size() > span.length) {
    unused_ += span.length;
    span.begin = static_cast<std::uint32_t>(arcs_.size());
    arcs_.resize(arcs_.size() + path.size());
  } else {
    unused_ += span.length - path.size();
  }
  span.length = static_cast<std::uint32_t>(path.size());
  std::ranges::copy(path, arcs_.begin() + span.begin);
  book(id, 1);
  if (3 * unused_ > arcs_.size()) {
    compact();
  }
}

void Assignment::compact() {
  Path packed;
  packed.reserve(arcs_.size());
  for (const CommodityId id : spans_.ids()) {
    const PathView path = (*this)[id];
    spans_[id].begin = static_cast<std::uint32_t>(packed.size());
    packed.insert(packed.end(), path.begin(), path.end());
  }
  arcs_ = std::move(packed);
  unused_ = 0;
}

void Assignment::recount() {
  std::ranges::fill(loads_, 0);
  cost_ = 0;
  for (const CommodityId id : spans_.ids()) {
    book(id, 1);
  }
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

std::vector<CommodityId> Assignment::differences(const Assignment& other) const {
  std::vector<CommodityId> result;
  for (const CommodityId id : spans_.ids()) {
    if (!same_path((*this)[id], other[id])) {
      result.push_back(id);
    }
  }
  return result;
}

std::vector<Move> Assignment::moves_from(const Assignment& base) const {
  std::vector<Move> moves;
  for (const CommodityId id : differences(base)) {
    const PathView path = (*this)[id];
    moves.push_back({problem_->demand(id), problem_->reversed() ? Path(path.rbegin(), path.rend())
                                                                : Path(path.begin(), path.end())});
  }
  std::ranges::sort(moves, {}, &Move::demand);
  return moves;
}

}  // namespace fluxo
