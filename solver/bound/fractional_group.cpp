#include "solver/bound/fractional_group.h"

#include <algorithm>
#include <utility>

namespace fluxo {
namespace {

// A new path must be shorter than the known ones by more than rounding can explain.
constexpr double kShorter = 1 - 1e-12;
// Prices swing, so a path that has just lost its flow often wins it back.
constexpr std::uint32_t kMostIdlePasses = 2;

void append_column(FractionalGroup::Column column, PathView path,
                   std::vector<FractionalGroup::Column>& columns, ArcList& arcs) {
  column.begin = static_cast<std::uint32_t>(arcs.size());
  column.length = static_cast<std::uint32_t>(path.size());
  columns.push_back(column);
  arcs.insert(arcs.end(), path.begin(), path.end());
}

}  // namespace

FractionalGroup::FractionalGroup(const Assignment& start, const Problem::Group& group,
                                 const PathCosts& costs)
    : group_(group), first_{0} {
  const Problem& problem = start.problem();
  for (const CommodityId id : group_.members) {
    const double volume = problem[id].volume;
    append_column({.flow = volume, .cost = costs.of(problem, group, volume, start[id])}, start[id],
                  columns_, arcs_);
    first_.push_back(static_cast<std::uint32_t>(columns_.size()));
  }
}

FractionalGroup::Pricing FractionalGroup::price(const Problem& problem, const PathCosts& costs,
                                                GroupPaths& paths, Scratch& scratch) {
  Pricing pricing;
  scratch.columns.clear();
  scratch.arcs.clear();
  choices_.clear();
  for (std::size_t place = 0; place < group_.members.size(); ++place) {
    const Commodity& commodity = problem[group_.members[place]];
    const auto [shortest, bound] = paths.shortest(commodity);
    const auto first = static_cast<std::uint32_t>(scratch.columns.size());
    pricing.shortest += commodity.volume * bound;
    bool has_shortest = false;
    for (Column column : std::as_const(*this).columns(group_.members[place])) {
      const double weight = paths.length(commodity, path(column));
      const bool is_shortest = !has_shortest && weight * kShorter <= shortest;
      pricing.regret += column.flow * (weight - shortest);
      column.idle = column.flow > 0 ? 0 : column.idle + 1;
      if (column.idle <= kMostIdlePasses || is_shortest) {
        append_column(column, path(column), scratch.columns, scratch.arcs);
        has_shortest = has_shortest || is_shortest;
      }
    }
    if (!has_shortest) {
      const auto begin = static_cast<std::uint32_t>(scratch.arcs.size());
      paths.append_shortest(commodity, scratch.arcs);
      const PathView added = PathView(scratch.arcs).subspan(begin);
      scratch.columns.push_back({.cost = costs.of(problem, group_, commodity.volume, added),
                                 .begin = begin,
                                 .length = static_cast<std::uint32_t>(added.size())});
    }
    if (const auto count = static_cast<std::uint32_t>(scratch.columns.size()) - first; count > 1) {
      choices_.push_back({group_.members[place], first, count});
    }
    first_[place] = first;
  }
  first_.back() = static_cast<std::uint32_t>(scratch.columns.size());
  columns_ = scratch.columns;
  arcs_ = scratch.arcs;
  own_arcs_.clear();
  own_shares_.clear();
  for (const Choice& choice : choices_) {
    problem.graph().steers() ? find_own_shares(problem.graph(), choice, scratch)
                             : find_own_arcs(choice, scratch.uses);
  }
  return pricing;
}

void FractionalGroup::find_own_shares(const Graph& graph, const Choice& choice, Scratch& scratch) {
  scratch.least_shares.resize(graph.arc_count());
  const std::size_t first = own_arcs_.size();
  for (Column& column : columns(choice)) {
    column.own_begin = static_cast<std::uint32_t>(own_arcs_.size());
    footprint_of(graph, path(column)).for_each([&](ArcId arc, double share) {
      double& least = scratch.least_shares[arc];
      least = scratch.uses[arc]++ == 0 ? share : std::min(least, share);
      own_arcs_.push_back(arc);
      own_shares_.push_back(share);
    });
    column.own_length = static_cast<std::uint32_t>(own_arcs_.size()) - column.own_begin;
  }
  for (std::size_t at = first; at < own_arcs_.size(); ++at) {
    const ArcId arc = own_arcs_[at];
    own_shares_[at] -= scratch.uses[arc] == choice.count ? scratch.least_shares[arc] : 0;
  }
  std::size_t size = first;
  for (Column& column : columns(choice)) {
    const std::size_t begin = std::exchange(column.own_begin, size);
    for (std::size_t at = begin; at < begin + column.own_length; ++at) {
      scratch.uses[own_arcs_[at]] = 0;
      own_arcs_[size] = own_arcs_[at];
      own_shares_[size] = own_shares_[at];
      size += own_shares_[at] > kShareRounding ? 1U : 0U;
    }
    column.own_length = static_cast<std::uint32_t>(size) - column.own_begin;
  }
  own_arcs_.resize(size);
  own_shares_.resize(size);
}

void FractionalGroup::find_own_arcs(const Choice& choice, PerArc<std::uint32_t>& uses) {
  const std::span<Column> options = columns(choice);
  const ArcSpan all(arcs_.data() + options.front().begin,
                    path(options.back()).data() + options.back().length);
  for (const ArcId arc : all) {
    ++uses[arc];
  }
  std::size_t size = own_arcs_.size();
  own_arcs_.resize(size + all.size());
  for (Column& column : options) {
    column.own_begin = static_cast<std::uint32_t>(size);
    for (const ArcId arc : path(column)) {
      own_arcs_[size] = arc;
      size += uses[arc] < choice.count ? 1U : 0U;
    }
    column.own_length = static_cast<std::uint32_t>(size) - column.own_begin;
  }
  own_arcs_.resize(size);
  for (const ArcId arc : all) {
    uses[arc] = 0;
  }
}

}  // namespace fluxo
