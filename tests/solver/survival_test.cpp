#include <deque>
#include <numeric>
#include <set>

#include <gtest/gtest.h>

#include "solver/analysis/situation.h"
#include "solver/live/repair/rerouting.h"
#include "solver/model/under_policy.h"
#include "solver/upgrades/covering.h"
#include "solver/upgrades/upgrades.h"
#include "tests/solver/random_changes.h"
#include "tests/solver/slow_igp.h"

namespace fluxo::testing {
namespace {

// Each arc's load in each case, the intact network first.
using CaseLoads = std::vector<PerArc<double>>;

// What routers do in each failure, worked out by really failing the elements.
class SlowSurvival {
 public:
  SlowSurvival(const Network& network, FailureKinds kinds) : cases_{network} {
    std::set<std::string> links;
    std::set<std::string> groups;
    network.arcs().for_each([&](ArcId, const Arc& arc) {
      links.insert(arc.link);
      groups.insert(arc.risk_groups.begin(), arc.risk_groups.end());
    });
    const auto add = [&](FailureKind kind, const Change& change) {
      if (kinds.has(kind)) {
        cases_.push_back(changed(network, {change}));
      }
    };
    for (const std::string& name : links) {
      add(FailureKind::kLink, UpdateLink{{.name = name, .down = true}});
    }
    for (const std::string& name : groups) {
      add(FailureKind::kRiskGroup, UpdateRiskGroup{{.name = name, .down = true}});
    }
    network.nodes().for_each([&](NodeId, const Node& node) {
      add(FailureKind::kNode, UpdateNode{{.name = node.name, .down = true}});
    });
    for (const Network& one : cases_) {
      igps_.emplace_back(one);
    }
  }

  CaseLoads nothing() const {
    return {cases_.size(), PerArc<double>(cases_.front().graph().arc_count())};
  }

  // Returns whether the demand is carried in every case that leaves it a way.
  bool add(const Demand& demand, PathView way, PathView backup, CaseLoads& loads) const {
    bool carried = true;
    for (std::size_t i = 0; i < cases_.size(); ++i) {
      const ArcShares shares = reaction(i, demand, way, backup);
      carried = carried && (!shares.empty() || !igps_[i].reaches(demand.source, demand.target));
      for (const auto& [arc, share] : shares) {
        loads[i][arc] += share * demand.volume;
      }
    }
    return carried;
  }

  double peak(const PerArc<double>& loads) const {
    const Graph& graph = cases_.front().graph();
    double most = 0;
    for (const ArcId arc : graph.arcs()) {
      most = graph.usable(arc) ? std::max(most, loads[arc] / graph.capacity(arc)) : most;
    }
    return most;
  }

  double worst(const CaseLoads& loads) const {
    double most = 0;
    for (const PerArc<double>& one : loads) {
      most = std::max(most, peak(one));
    }
    return most;
  }

  // The least value(loads) of all routings that lose no demand. It never falls as loads are added.
  double least(const std::function<double(const CaseLoads&)>& value) const {
    std::vector<std::set<CaseLoads>> options;
    cases_.front().demands().for_each([&](DemandId, const Demand& demand) {
      if (demand.source != demand.target && igps_.front().reaches(demand.source, demand.target)) {
        options.push_back(options_of(demand));
      }
    });
    double best = kInfinity;
    const std::function<void(std::size_t, const CaseLoads&)> choose = [&](std::size_t next,
                                                                          const CaseLoads& loads) {
      if (const double reached = value(loads); reached >= best || next == options.size()) {
        best = std::min(best, reached);
        return;
      }
      for (CaseLoads sum : options[next]) {
        for (std::size_t i = 0; i < sum.size(); ++i) {
          std::ranges::transform(sum[i], loads[i], sum[i].begin(), std::plus<>());
        }
        choose(next + 1, sum);
      }
    };
    choose(0, nothing());
    return best;
  }

 private:
  ArcShares reaction(std::size_t i, const Demand& demand, PathView way, PathView backup) const {
    const Graph& graph = cases_[i].graph();
    const auto works = [&](PathView list) {
      return std::ranges::all_of(list, [&](ArcId step) {
        return is_node_segment(step) ? igps_[i].reaches(start_of(step), end_of(step))
                                     : graph.usable(step);
      });
    };
    const Path direct{node_segment(demand.source, demand.target)};
    for (const PathView list : {way, graph.steers() ? PathView(direct) : backup}) {
      if (works(list)) {
        return igps_[i].shares(list);
      }
    }
    return {};
  }

  std::set<CaseLoads> options_of(const Demand& demand) const {
    const Network& network = cases_.front();
    const bool steers = network.graph().steers();
    const std::vector<Path> ways =
        steers ? igps_.front().all_lists(demand) : all_paths(network, demand);
    std::set<CaseLoads> options;
    for (const Path& way : ways) {
      for (const Path& backup : steers || cases_.size() == 1 ? std::vector<Path>(1) : ways) {
        if (CaseLoads loads = nothing(); add(demand, way, backup, loads)) {
          options.insert(std::move(loads));
        }
      }
    }
    return options;
  }

  std::deque<Network> cases_;
  std::vector<SlowIgp> igps_;
};

// Five nodes and eight two-way links, some of them parallel, and often a bridge.
Network tiny_mesh(Random& random, std::size_t demands) {
  const auto node = [](std::size_t i) { return fmt::format("n{}", i % 5); };
  const auto amount = [&](std::size_t least, std::size_t span) {
    return static_cast<double>(least + random.below(span));
  };
  NetworkEditor editor;
  for (std::size_t i = 0; i < 5; ++i) {
    editor(AddNode{{.name = node(i)}});
  }
  for (std::size_t i = 0; i < 8; ++i) {
    const std::size_t from = i < 4 ? i : random.below(5);
    editor(AddLink{{.name = fmt::format("l{}", i),
                    .source = node(from),
                    .target = node(from + 1 + (i < 4 ? 0 : random.below(4))),
                    .capacity = amount(6, 10),
                    .cost = amount(1, 3),
                    .risk_groups = std::vector{fmt::format("g{}", random.below(7))}}});
  }
  for (std::size_t i = 0; i < demands; ++i) {
    const std::size_t from = random.below(5);
    editor(AddDemand{
        {fmt::format("d{}", i), node(from), node(from + 1 + random.below(4)), amount(1, 7)}});
  }
  return std::move(editor).finish().network;
}

void expect_true_survival(const Network& network, const Routing& routing, const Summary& summary) {
  const SlowSurvival slow(network, network.graph().survives());
  CaseLoads loads = slow.nothing();
  network.demands().for_each([&](DemandId id, const Demand& demand) {
    const Installed& installed = routing[id].installed;
    if (!installed.way().empty()) {
      const bool lost = !slow.add(demand, installed.way(), installed.backup(), loads);
      const bool own = demand.constraints && demand.constraints->protection != Protection::kNone;
      EXPECT_TRUE(routing[id].unprotected == lost || (own && !lost)) << demand.name;
    }
  });
  ASSERT_TRUE(summary.survival);
  EXPECT_NEAR(summary.survival->utilization, slow.worst(loads), 1e-9);
}

Policy surviving(FailureKinds kinds, bool steers) {
  return {.objective = Objective::kWorstUtilization,
          .segments = steers ? SegmentRules{Forwarding::kSegments, 2} : SegmentRules(),
          .survive = kinds};
}

class TinySurvival : public ::testing::TestWithParam<std::tuple<FailureKind, bool>> {};

TEST_P(TinySurvival, TheWorstUtilizationEqualsBruteForceAndItsBoundIsTrue) {
  const auto [kind, steers] = GetParam();
  const Policy policy = surviving({kind}, steers);
  int compared = 0;
  for (std::uint64_t seed = 1; seed <= 25; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Network network = under(policy, tiny_mesh(random, 4));
    const Solution found = solve(network, policy, {.iterations = 100, .seed = seed});
    expect_true_survival(network, found.routing, found.summary);
    const SlowSurvival slow(network, policy.survive);
    const double best = slow.least([&](const CaseLoads& loads) {
      return slow.peak(loads.front()) <= kFitRatio ? slow.worst(loads) : kInfinity;
    });
    if (best < kInfinity) {
      ++compared;
      EXPECT_TRUE(found.summary.fits());
      EXPECT_EQ(found.summary.unprotected_demands, 0U);
      EXPECT_NEAR(found.summary.objective_value, best, 1e-9);
      EXPECT_LE(found.proof.least_worst, best * kFitRatio);
    }
  }
  EXPECT_GE(compared, 15);
}

INSTANTIATE_TEST_SUITE_P(Kinds, TinySurvival,
                         ::testing::Combine(::testing::ValuesIn(kAllFailureKinds),
                                            ::testing::Bool()));

TEST(Survival, TheCostUnderAFailureCeilingEqualsBruteForce) {
  int compared = 0;
  for (std::uint64_t seed = 1; seed <= 25; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Policy policy{.survive = {FailureKind::kLink}, .failure_ceiling = 1};
    const Network network = under(policy, tiny_mesh(random, 4));
    const SlowSurvival slow(network, policy.survive);
    const double best = slow.least([&](const CaseLoads& loads) {
      const PerArc<double>& costs = network.graph().costs();
      return slow.worst(loads) <= kFitRatio
                 ? std::inner_product(costs.begin(), costs.end(), loads.front().begin(), 0.0)
                 : kInfinity;
    });
    const Summary found = solve(network, policy, {.iterations = 100, .seed = seed}).summary;
    if (best < kInfinity) {
      ++compared;
      EXPECT_EQ(found.failure_ceiling, CeilingStatus::kMet);
      EXPECT_NEAR(found.cost, best, 1e-9);
      EXPECT_LE(found.lower_bound.value_or(0), best * kFitRatio);
    }
  }
  EXPECT_GE(compared, 10);
}

TEST(Survival, TheFigureFollowsEveryRepairAndNoSearchMakesAnEarlierConcernWorse) {
  for (std::uint64_t seed = 1; seed <= 40; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const bool steers = seed % 3 == 0;
    const Policy policy =
        surviving({FailureKind::kLink, FailureKind::kNode, FailureKind::kRiskGroup}, steers);
    const Network plain = random_network(random, {.arcs = 16});
    Network network =
        under(policy, constrained(plain, steers ? Constraint::kHops : Constraint::kMixed, random));
    Routing routing = first_routing(network, policy);
    for (int step = 0; step < 12; ++step) {
      if (const std::optional<EditedNetwork> edited = try_random_batch(network, random)) {
        network = edited->network;
        react(network, policy, edited->touched, routing);
      }
      routing.reckon_failures(network);
      const Summary before = routing.summary(network, policy);
      expect_true_survival(network, routing, before);
      if (step % 4 == 0 && before.awaiting_reprotection == 0) {
        const Solution found = reoptimize(network, policy, routing, {.iterations = 5}, 2);
        expect_true_survival(network, found.routing, found.summary);
        EXPECT_FALSE(better(policy, before, found.summary));
        EXPECT_LE(rerouting_between(routing, found.routing).moves.size(), 2U);
        routing = found.routing;
      }
    }
  }
}

TEST(Upgrades, ThePriceEqualsBruteForceAndItsBoundIsTrue) {
  for (std::uint64_t seed = 1; seed <= 30; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const bool survives = seed % 3 != 0;
    Policy policy =
        surviving(survives ? FailureKinds{FailureKind::kLink} : FailureKinds(), seed % 2 == 0);
    policy.objective = Objective::kCost;
    policy.utilization_ceiling = 0.4;
    const Network network = under(policy, tiny_mesh(random, 3));
    Market market{.step = 2};
    for (std::size_t i = 0; i < 8; ++i) {
      market.offers[fmt::format("l{}", i)].price = static_cast<double>(1 + random.below(4));
    }
    const SlowSurvival slow(network, policy.survive);
    const double best = slow.least([&](const CaseLoads& loads) {
      std::map<std::string, double> steps;
      network.arcs().for_each([&](ArcId id, const Arc& arc) {
        for (std::size_t i = 0; i < loads.size(); ++i) {
          const double missing = loads[i][id] / (i == 0 ? 0.4 : 1) - arc.capacity;
          steps[arc.link] = std::max(steps[arc.link], std::ceil(missing / 2 - 1e-9));
        }
      });
      double price = 0;
      for (const auto& [link, count] : steps) {
        price += count * market.offers[link].price;
      }
      return price;
    });
    const UpgradePlan plan =
        plan_upgrades(network, policy, market, {.iterations = 200, .seed = seed});
    EXPECT_EQ(plan.price, best);
    EXPECT_EQ(plan.after.summary.utilization_ceiling, CeilingStatus::kMet);
    EXPECT_LE(plan.lower_bound, best);
  }
}

TEST(Upgrades, ACoveringsBoundCountsWholeSteps) {
  // Each pair of three goods must give 1.2, so in whole numbers 2.
  Covering covering({1, 1, 1});
  for (int round = 0; round < 5; ++round) {
    for (const auto& [a, b] : {std::pair(0U, 1U), std::pair(1U, 2U), std::pair(0U, 2U)}) {
      covering.require({{a, 1}, {b, 1}}, 1.2);
    }
    covering.improve();
    EXPECT_LE(covering.bound(), 3 * kFitRatio);
  }
  EXPECT_NEAR(covering.bound(), 3, 1e-3);
}

}  // namespace
}  // namespace fluxo::testing
