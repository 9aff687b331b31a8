#include "solver/bound/fractional_group.h"

#include <algorithm>
#include <utility>

namespace fluxo {
namespace {

// A new path must be shorter than the known ones by more than rounding can explain.
constexpr double kShorter = 1 - 1e-12;
// Prices swing, so a path that has just lost its flow often wins it back.
constexpr std::uint32_t kMostIdlePasses = 2;
constexpr std::uint32_t kMostIdlePassesOfMany = 1;
// In one pass, a group gets so many new paths, and more with this many arcs for each of the
// graph's.
constexpr std::size_t kLeastNewPaths = 20;
constexpr double kNewArcsPerArc = 0.5;
// That takes more passes, so it is done only where it divides their work by at least this.
constexpr std::size_t kLeastSaving = 3;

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
    append_column({.flow = problem[id].volume, .cost = costs.of(problem, group, id, start[id])},
                  start[id], columns_, arcs_);
    first_.push_back(static_cast<std::uint32_t>(columns_.size()));
  }
}

// What a commodity must gain by a new path to be given it. Where a group has many long paths, to
// balance them all would take far longer than its tree, and most would soon be out of date.
double FractionalGroup::least_gain(const Problem& problem, const PathCosts& costs,
                                   GroupPaths& paths, Scratch& scratch) const {
  const double mean_length =
      static_cast<double>(arcs_.size() + 1) / static_cast<double>(columns_.size());
  const auto most =
      kLeastNewPaths +
      static_cast<std::size_t>(kNewArcsPerArc * static_cast<double>(problem.graph().arc_count()) /
                               mean_length);
  if (group_.members.size() <= kLeastSaving * most || problem.graph().steers()) {
    return 0;
  }
  scratch.gains.clear();
  for (std::size_t place = 0; place < group_.members.size(); ++place) {
    const CommodityId id = group_.members[place];
    const double known = *std::min_element(scratch.lengths.begin() + first_[place],
                                           scratch.lengths.begin() + first_[place + 1]);
    const double shortest =
        std::min(paths.tree().distance(problem[id].source), costs.shed_price(id));
    scratch.gains.push_back(paths.constrained().unrestricted(problem[id])
                                ? problem[id].volume * (known - shortest)
                                : 0);
  }
  const auto last = scratch.gains.begin() + static_cast<std::ptrdiff_t>(most);
  std::ranges::nth_element(scratch.gains, last, std::greater<>());
  return *last;
}

void FractionalGroup::measure(const Problem& problem, GroupPaths& paths,
                              std::vector<double>& lengths) const {
  lengths.clear();
  for (const CommodityId id : group_.members) {
    for (const Column& column : columns(id)) {
      lengths.push_back(column.length > 0 ? paths.length(problem[id], path(column)) : column.cost);
    }
  }
}

FractionalGroup::Pricing FractionalGroup::price(const Problem& problem, const PathCosts& costs,
                                                GroupPaths& paths, Scratch& scratch) {
  Pricing pricing;
  scratch.columns.clear();
  scratch.arcs.clear();
  choices_.clear();
  measure(problem, paths, scratch.lengths);
  const double least = least_gain(problem, costs, paths, scratch);
  const std::uint32_t most_idle = least > 0 ? kMostIdlePassesOfMany : kMostIdlePasses;
  auto next_length = scratch.lengths.begin();
  for (std::size_t place = 0; place < group_.members.size(); ++place) {
    const CommodityId id = group_.members[place];
    const Commodity& commodity = problem[id];
    const Found found = paths.shortest(commodity);
    const double shortest = std::min(found.length, costs.shed_price(id));
    const auto first = static_cast<std::uint32_t>(scratch.columns.size());
    pricing.shortest += commodity.volume * std::min(found.bound, costs.shed_price(id));
    bool has_shortest = false;
    double known = kInfinity;
    for (Column column : std::as_const(*this).columns(id)) {
      const double length = *next_length++;
      const bool is_shortest = !has_shortest && length * kShorter <= shortest;
      known = std::min(known, length);
      pricing.regret += column.flow * (length - shortest);
      column.idle = column.flow > 0 ? 0 : column.idle + 1;
      if (column.idle <= most_idle || is_shortest) {
        append_column(column, path(column), scratch.columns, scratch.arcs);
        has_shortest = has_shortest || is_shortest;
      }
    }
    if (!has_shortest && (commodity.volume * (known - shortest) >= least ||
                          !paths.constrained().unrestricted(commodity))) {
      const auto begin = static_cast<std::uint32_t>(scratch.arcs.size());
      if (found.length == shortest) {
        paths.append_shortest(commodity, scratch.arcs);
      }
      const PathView added = PathView(scratch.arcs).subspan(begin);
      scratch.columns.push_back({.cost = costs.of(problem, group_, id, added),
                                 .begin = begin,
                                 .length = static_cast<std::uint32_t>(added.size())});
    }
    if (const auto count = static_cast<std::uint32_t>(scratch.columns.size()) - first; count > 1) {
      choices_.push_back({id, first, count});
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
