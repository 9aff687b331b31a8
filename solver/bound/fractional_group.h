#pragma once

#include <span>
#include <vector>

#include "solver/bound/path_costs.h"
#include "solver/model/assignment.h"
#include "solver/paths/group_paths.h"

namespace fluxo {

// One group's share of a routing in which commodities may split: a few paths each, with flows.
class FractionalGroup {
 public:
  struct Column {
    double flow = 0;
    // What a unit pays on the path, before prices.
    double cost = 0;
    std::uint32_t begin = 0;
    std::uint32_t length = 0;
    // What it loads beyond what all of the commodity's columns do, if it has several.
    std::uint32_t own_begin = 0;
    std::uint32_t own_length = 0;
    // For how many passes it has carried nothing.
    std::uint32_t idle = 0;
  };

  // A commodity that has more than one column.
  struct Choice {
    CommodityId commodity{};
    std::uint32_t first = 0;
    std::uint32_t count = 0;
    // How many sweeps it sits out, and how many it will after the next in which it stays put.
    std::uint16_t asleep = 0;
    std::uint16_t nap = 0;
  };

  struct Pricing {
    // What the group's volume would pay on its shortest paths.
    double shortest = 0;
    // How much more its flows pay.
    double regret = 0;
  };

  // What price() works in.
  struct Scratch {
    std::vector<Column> columns;
    ArcList arcs;
    // Of each column's path, at the prices.
    std::vector<double> lengths;
    std::vector<double> gains;
    // All zero between calls.
    PerArc<std::uint32_t> uses;
    // For segment lists.
    PerArc<double> least_shares;
  };

  FractionalGroup() = default;
  FractionalGroup(const Assignment& start, const Problem::Group& group, const PathCosts& costs);

  // Gives each commodity its shortest path, if that beats those it has, and drops idle paths. In a
  // large group, only those that gain most get one.
  Pricing price(const Problem& problem, const PathCosts& costs, GroupPaths& paths,
                Scratch& scratch);

  std::span<const Column> columns(CommodityId id) const {
    const std::size_t place = index(id) - index(group_.members[0]);
    return {columns_.data() + first_[place], columns_.data() + first_[place + 1]};
  }
  PathView path(const Column& column) const { return {arcs_.data() + column.begin, column.length}; }

  std::span<Choice> choices() { return choices_; }
  std::span<Column> columns(const Choice& choice) {
    return {&columns_[choice.first], choice.count};
  }
  Footprint own_part(const Column& column) const {
    return {{own_arcs_.data() + column.own_begin, column.own_length},
            own_shares_.empty() ? nullptr : own_shares_.data() + column.own_begin};
  }
  // The arcs that one sweep over the choices visits.
  std::size_t sweep_size() const { return own_arcs_.size(); }

 private:
  void measure(const Problem& problem, GroupPaths& paths, std::vector<double>& lengths) const;
  double least_gain(const Problem& problem, const PathCosts& costs, GroupPaths& paths,
                    Scratch& scratch) const;
  void find_own_arcs(const Choice& choice, PerArc<std::uint32_t>& uses);
  void find_own_shares(const Graph& graph, const Choice& choice, Scratch& scratch);

  Problem::Group group_;
  std::vector<std::uint32_t> first_;
  std::vector<Column> columns_;
  ArcList arcs_;
  std::vector<Choice> choices_;
  ArcList own_arcs_;
  // Empty unless the columns are segment lists.
  std::vector<double> own_shares_;
};

}  // namespace fluxo
