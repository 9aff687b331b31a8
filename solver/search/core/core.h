#pragma once

#include <span>
#include <vector>

#include "solver/search/core/path_pool.h"

namespace fluxo {

enum class MemberId : std::uint32_t {};
enum class OptionId : std::uint32_t {};
enum class CoreArcId : std::uint32_t {};

// What is left to decide once every commodity is held to its pooled paths: the members, which have
// a choice, and the critical arcs that their choices can take across a kink or the limit. All other
// arcs are folded into the options' costs.
class Core {
 public:
  struct Arc {
    ArcId id{};
    double capacity = 0;
    // The load that no choice changes.
    double fixed_load = 0;
    // Above the curve's first slope, which is in the options' costs.
    double price = 0;
  };

  struct Member {
    CommodityId commodity{};
    double volume = 0;
    // By rising reduced cost.
    IdRange<OptionId> options;
    OptionId start{};
  };

  struct Option {
    // For the member's whole volume, without the kinks of the core's arcs.
    double cost = 0;
    // How much more than the member's best option it costs, with the arcs at their prices.
    double reduced_cost = 0;
    std::uint32_t begin = 0;
    std::uint32_t end = 0;
    MemberId member{};
  };

  struct Crossing {
    double reduced_cost = 0;
    OptionId option{};
    MemberId member{};
  };

  // An option for each member.
  using Choice = IdVector<MemberId, OptionId>;

  // Each commodity's first pooled path is its path in `start`.
  Core(const Assignment& start, const Goal& goal, const PerArc<double>& prices,
       const PerArc<std::uint64_t>& critical, std::vector<PathPool> pools);

  const Goal& goal() const { return goal_; }
  const IdVector<CoreArcId, Arc>& arcs() const { return arcs_; }
  const IdVector<MemberId, Member>& members() const { return members_; }
  const IdVector<OptionId, Option>& options() const { return options_; }

  // What the member pays on the option's path, whatever the goal.
  double plain_cost(OptionId option) const { return plain_costs_[option]; }
  // The core arcs of all options, end to end.
  std::span<const CoreArcId> hops() const { return hops_; }
  std::span<const CoreArcId> arcs_of(const Option& option) const {
    return {hops_.data() + option.begin, hops_.data() + option.end};
  }
  // Whether each option puts its member's whole volume on each of its arcs.
  bool whole() const { return shares_.empty(); }
  // Of the member's volume, on the arc at this place in hops().
  double share(std::uint32_t hop) const { return whole() ? 1 : shares_[hop]; }
  // Calls visit(arc, load) for each of the option's arcs, with what this volume would put there.
  template <class Visit>
  void for_each_load(const Option& option, double volume, Visit visit) const {
    if (whole()) {
      for (const CoreArcId arc : arcs_of(option)) {
        visit(arc, volume);
      }
      return;
    }
    for (std::uint32_t hop = option.begin; hop < option.end; ++hop) {
      visit(hops_[hop], shares_[hop] * volume);
    }
  }
  // By rising reduced cost.
  std::span<const Crossing> options_across(CoreArcId arc) const {
    return {across_.data() + first_across_[index(arc)],
            across_.data() + first_across_[index(arc) + 1]};
  }

  Choice start() const;
  // Puts the members on their chosen paths.
  void apply(const Choice& choice, Assignment& assignment) const;

 private:
  class Builder;

  Goal goal_;
  std::vector<PathPool> pools_;
  IdVector<CoreArcId, Arc> arcs_;
  IdVector<MemberId, Member> members_;
  IdVector<OptionId, Option> options_;
  IdVector<OptionId, PathView> paths_;
  IdVector<OptionId, double> plain_costs_;
  std::vector<CoreArcId> hops_;
  std::vector<double> shares_;
  std::vector<std::uint32_t> first_across_;
  std::vector<Crossing> across_;
};

}  // namespace fluxo
