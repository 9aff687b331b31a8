#include "solver/search/core/core.h"

#include <algorithm>
#include <cassert>
#include <numeric>

namespace fluxo {

class Core::Builder {
 public:
  Builder(Core& core, const Assignment& start, const PerArc<double>& prices)
      : core_(core),
        start_(start),
        problem_(start.problem()),
        prices_(prices),
        uses_(problem_.graph().arc_count()),
        least_shares_(uses_.size()),
        most_shares_(uses_.size()),
        local_(problem_.graph().arc_count(), kNone<CoreArcId>),
        slope_(problem_.graph().arc_count()) {}

  void build(const PerArc<std::uint64_t>& critical) {
    choose_arcs(critical);
    for_each_entry([&](const PathPool& pool, const PathPool::Entry& entry) { add(pool, entry); });
    index_options();
  }

 private:
  // Shares that differ by less than one such step count as the same.
  static constexpr double kShareSteps = 1e9;

  struct Candidate {
    PathView path;
    double plain_cost = 0;
    double cost = 0;
    double priced = 0;
    std::uint32_t begin = 0;
    std::uint32_t end = 0;
    // Equal for candidates with the same core arcs.
    std::uint64_t signature = 0;
    bool is_start = false;
  };

  // Visits each entry with footprints_ holding what its paths load, and the arrays of shares
  // telling how those differ on each arc.
  template <class Visit>
  void for_each_entry(Visit visit) {
    for (const PathPool& pool : core_.pools_) {
      for (const PathPool::Entry& entry : pool.entries()) {
        spreads_.resize(std::max<std::size_t>(spreads_.size(), entry.count));
        footprints_.clear();
        for (std::size_t i = 0; i < entry.count; ++i) {
          footprints_.push_back(spreads_[i].of(problem_.graph(), pool.path(entry, i)));
        }
        for_each_hop([&](ArcId arc, double share) {
          const bool first = uses_[arc]++ == 0;
          least_shares_[arc] = first ? share : std::min(least_shares_[arc], share);
          most_shares_[arc] = first ? share : std::max(most_shares_[arc], share);
        });
        visit(pool, entry);
        for_each_hop([&](ArcId arc, double) { uses_[arc] = 0; });
      }
    }
  }

  template <class Visit>
  void for_each_hop(Visit visit) const {
    for (const Footprint& footprint : footprints_) {
      footprint.for_each(visit);
    }
  }

  // The part of this share on the arc that not all of the entry's paths put there.
  double own_share(ArcId arc, double share) const {
    const double own = uses_[arc] == footprints_.size() ? share - least_shares_[arc] : share;
    return own > kShareRounding ? own : 0;
  }

  void choose_arcs(const PerArc<std::uint64_t>& critical) {
    const Graph& graph = problem_.graph();
    PerArc<double> least = start_.loads();
    PerArc<double> span(graph.arc_count());
    for_each_entry([&](const PathPool&, const PathPool::Entry& entry) {
      const double volume = problem_[entry.commodity].volume;
      footprints_.front().for_each(
          [&](ArcId arc, double share) { least[arc] -= own_share(arc, share) * volume; });
      for_each_hop([&](ArcId arc, double) {
        span[arc] += own_share(arc, std::exchange(most_shares_[arc], 0)) * volume;
      });
    });
    const Curve curve = core_.goal_.priced_curve();
    for (const ArcId arc : graph.arcs()) {
      const double low = critical[arc] != 0 ? least[arc] : start_.loads()[arc];
      const double high = critical[arc] != 0 ? low + span[arc] : low;
      bool bends = false;
      slope_[arc] = curve.first_slope;
      for (const Curve::Kink& kink : curve.kinks) {
        const double at = kink.at * graph.capacity(arc);
        slope_[arc] += at <= low ? kink.rise : 0;
        bends = bends || (at > low && at < high);
      }
      // An arc that stays above the limit stays in, so that its excess is counted as such.
      if (span[arc] > 0 && (bends || high > core_.goal_.limit * graph.capacity(arc))) {
        local_[arc] = core_.arcs_.next_id();
        core_.arcs_.push_back(
            {arc, graph.capacity(arc), start_.loads()[arc], prices_[arc] - curve.first_slope});
        slope_[arc] = curve.first_slope;
      }
    }
  }

  Candidate candidate(const PathPool::Entry& entry, PathView path, Footprint footprint) {
    const double volume = problem_[entry.commodity].volume;
    const double plain_cost = problem_.cost_of(entry.commodity, footprint);
    const Goal& goal = core_.goal_;
    Candidate candidate{
        .path = path,
        .plain_cost = plain_cost,
        .cost = goal.cost_weight * plain_cost + (problem_.steers(path) ? goal.steer_price : 0),
        .begin = static_cast<std::uint32_t>(candidate_hops_.size())};
    footprint.for_each([&](ArcId arc, double whole_share) {
      const double share = own_share(arc, whole_share);
      candidate.cost += share * volume * slope_[arc];
      if (share > 0 && local_[arc] != kNone<CoreArcId>) {
        candidate.priced += share * volume * core_.arcs_[local_[arc]].price;
        candidate.signature +=
            Random(index(arc)).next() * (static_cast<std::uint64_t>(share * kShareSteps) | 1U);
        candidate_hops_.push_back({local_[arc], share});
      }
    });
    candidate.priced += candidate.cost;
    candidate.end = static_cast<std::uint32_t>(candidate_hops_.size());
    return candidate;
  }

  void add(const PathPool& pool, const PathPool::Entry& entry) {
    assert(entry.count > 1 && same_path(pool.path(entry, 0), start_[entry.commodity]));
    candidates_.clear();
    candidate_hops_.clear();
    for (std::size_t i = 0; i < entry.count; ++i) {
      candidates_.push_back(candidate(entry, pool.path(entry, i), footprints_[i]));
    }
    candidates_.front().is_start = true;
    // A shorter list wins a tie.
    std::ranges::stable_sort(candidates_, {}, [&](const Candidate& one) {
      return std::pair(one.priced, problem_.steers(one.path) ? one.path.size() : 0);
    });

    // Of options that cross the same core arcs, only the cheapest is worth having.
    auto kept = candidates_.begin();
    for (const Candidate& candidate : candidates_) {
      if (candidate.is_start ||
          std::none_of(candidates_.begin(), kept, [&](const Candidate& other) {
            return other.signature == candidate.signature;
          })) {
        *kept++ = candidate;
      }
    }
    candidates_.erase(kept, candidates_.end());
    if (candidates_.size() > 1) {
      add_member(entry.commodity);
    }
  }

  void add_member(CommodityId commodity) {
    Member member{.commodity = commodity, .volume = problem_[commodity].volume};
    const OptionId first = core_.options_.next_id();
    for (const Candidate& candidate : candidates_) {
      const auto hops =
          std::span(candidate_hops_).subspan(candidate.begin, candidate.end - candidate.begin);
      if (candidate.is_start) {
        member.start = core_.options_.next_id();
        for (const auto& [arc, share] : hops) {
          core_.arcs_[arc].fixed_load -= share * member.volume;
        }
      }
      const auto begin = static_cast<std::uint32_t>(core_.hops_.size());
      for (const auto& [arc, share] : hops) {
        core_.hops_.push_back(arc);
        if (problem_.graph().steers()) {
          core_.shares_.push_back(share);
        }
      }
      core_.options_.push_back({candidate.cost, candidate.priced - candidates_.front().priced,
                                begin, static_cast<std::uint32_t>(core_.hops_.size()),
                                core_.members_.next_id()});
      core_.paths_.push_back(candidate.path);
      core_.plain_costs_.push_back(candidate.plain_cost);
    }
    member.options = {first, core_.options_.next_id()};
    assert(member.volume > 0 && member.start >= first);
    core_.members_.push_back(member);
  }

  void index_options() {
    std::vector<std::uint32_t>& first = core_.first_across_;
    first.assign(core_.arcs_.size() + 1, 0);
    for (const CoreArcId arc : core_.hops_) {
      ++first[index(arc) + 1];
    }
    std::partial_sum(first.begin(), first.end(), first.begin());
    std::vector<std::pair<double, OptionId>> order;
    for (const OptionId id : core_.options_.ids()) {
      order.emplace_back(core_.options_[id].reduced_cost, id);
    }
    std::ranges::sort(order);
    core_.across_.resize(core_.hops_.size());
    std::vector<std::uint32_t> next = first;
    for (const auto& [reduced_cost, id] : order) {
      for (const CoreArcId arc : core_.arcs_of(core_.options_[id])) {
        const Option& option = core_.options_[id];
        core_.across_[next[index(arc)]++] = {reduced_cost, id, option.member};
      }
    }
  }

  Core& core_;
  const Assignment& start_;
  const Problem& problem_;
  const PerArc<double>& prices_;
  // Of the entry at hand: what each path loads, how many of them cross each arc, and with which
  // shares.
  std::vector<Spread> spreads_;
  std::vector<Footprint> footprints_;
  PerArc<std::uint32_t> uses_;
  PerArc<double> least_shares_;
  PerArc<double> most_shares_;
  PerArc<CoreArcId> local_;
  // What a unit pays on each arc, besides what the search charges for a core arc's kinks.
  PerArc<double> slope_;
  std::vector<Candidate> candidates_;
  std::vector<std::pair<CoreArcId, double>> candidate_hops_;
};

Core::Core(const Assignment& start, const Goal& goal, const PerArc<double>& prices,
           const PerArc<std::uint64_t>& critical, std::vector<PathPool> pools)
    : goal_(goal), pools_(std::move(pools)) {
  Builder(*this, start, prices).build(critical);
}

Core::Choice Core::start() const {
  Choice choice;
  for (const Member& member : members_) {
    choice.push_back(member.start);
  }
  return choice;
}

void Core::apply(const Choice& choice, Assignment& assignment) const {
  assert(choice.size() == members_.size());
  for (const MemberId id : members_.ids()) {
    assert(options_[choice[id]].member == id);
    assignment.assign(members_[id].commodity, paths_[choice[id]]);
  }
}

}  // namespace fluxo
