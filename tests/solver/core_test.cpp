#include <gtest/gtest.h>

#include "solver/paths/path_finder.h"
#include "solver/search/core/chain_walk.h"
#include "solver/search/core/recount.h"
#include "tests/solver/problems.h"

// The oracle here is an Assignment: whole paths on the whole graph, summed afresh.
namespace fluxo::testing {
namespace {

constexpr std::uint64_t kCores = 30;

// A core in which many members have so many options that the scan needs several blocks.
struct RandomCore {
  explicit RandomCore(std::uint64_t seed, std::size_t demands = 30)
      : random(seed),
        unit(std::array{1.0, 1e9, 1e-3, 1.0}.at(seed % 4)),
        whole(random, {.nodes = 8,
                       .arcs = 44,
                       .demands = demands,
                       .most_capacity = 30,
                       .unit = unit,
                       .oddness = 0.02}),
        goal(goal_by_turns(seed, random)),
        prices(random_prices(goal.curve.first_slope)),
        surcharges(random_prices(0.1)),
        core(whole.start, goal, prices, PerArc<std::uint64_t>(prices.size(), 1), pools()),
        scan(core, 3),
        loads(core, scan, surcharges),
        chain(core, loads) {}

  PerArc<double> random_prices(double least) {
    PerArc<double> drawn(whole.problem.graph().arc_count());
    std::ranges::generate(drawn,
                          [&] { return least + (random.chance(0.3) ? 0 : random.around(3, 10)); });
    return drawn;
  }

  std::vector<PathPool> pools() {
    PathFinder finder(whole.problem.graph(), {});
    PathPool pool;
    Path path;
    for (const CommodityId id : whole.problem.commodities()) {
      pool.open(id);
      pool.add(whole.start[id]);
      for (std::size_t left = random.below(60); left > 0; --left) {
        const PerArc<double> weights = random_prices(0.01);
        finder.find(
            PathFinder::Query::unguided(whole.problem[id]), [&](ArcId arc) { return weights[arc]; },
            path);
        pool.add(path);
      }
      pool.close();
    }
    return {pool};
  }

  Assignment assignment(const Core::Choice& choice) const {
    Assignment result = whole.start;
    core.apply(choice, result);
    result.recount();
    return result;
  }

  // The goal's value without its price for excess.
  double value(const Core::Choice& choice) const {
    Goal within = goal;
    within.excess_price = 0;
    return assignment(choice).value(within);
  }

  // What a unit above the limit pays: what the curve leaves of the arc's price, and the surcharge.
  double penalty(ArcId arc) const {
    double slope = goal.curve.first_slope;
    for (const Curve::Kink& kink : goal.curve.kinks) {
      slope += kink.at <= goal.limit ? kink.rise : 0;
    }
    return std::max(0.0, prices[arc] - slope) + surcharges[arc];
  }

  double charged_value(const Core::Choice& choice) const {
    const Assignment routed = assignment(choice);
    double total = value(choice);
    for (const Core::Arc& arc : core.arcs()) {
      total += penalty(arc.id) * std::max(0.0, routed.loads()[arc.id] - goal.limit * arc.capacity);
    }
    return total;
  }

  // Another option for a member that has not moved in this chain.
  OptionId random_move() {
    while (true) {
      const auto option = id_at<OptionId>(random.below(core.options().size()));
      const MemberId member = core.options()[option].member;
      if (!chain.moved(member) && chain.choice(member) != option) {
        return option;
      }
    }
  }

  Core::Choice with(Core::Choice choice, OptionId option) const {
    choice[core.options()[option].member] = option;
    return choice;
  }

  double rounding() const { return 1e-6 * unit; }

  Random random;
  double unit;
  RandomProblem whole;
  Goal goal;
  PerArc<double> prices;
  PerArc<double> surcharges;
  Core core;
  OptionScan scan;
  CoreLoads loads;
  Chain chain;
};

// Makes a few moves and checks each delta. Returns the choice after the best first few.
Core::Choice make_checked_moves(RandomCore& drawn) {
  Core::Choice choice = drawn.chain.kept();
  const double before = drawn.charged_value(choice);
  Core::Choice best;
  for (std::size_t left = 1 + drawn.random.below(5); left > 0; --left) {
    const OptionId option = drawn.random_move();
    const double least = drawn.chain.best_delta();
    drawn.chain.move(option);
    choice = drawn.with(choice, option);
    EXPECT_NEAR(drawn.chain.delta(), drawn.charged_value(choice) - before, drawn.rounding());
    EXPECT_EQ(drawn.chain.best_delta(), std::min(least, drawn.chain.delta()));
    best = drawn.chain.delta() < least ? choice : best;
  }
  return best;
}

void expect_loads_and_users(const RandomCore& drawn, const Assignment& routed) {
  for (const CoreArcId id : drawn.core.arcs().ids()) {
    const Core::Arc& arc = drawn.core.arcs()[id];
    EXPECT_NEAR(drawn.loads.excess(id), routed.loads()[arc.id] - drawn.goal.limit * arc.capacity,
                1e-11 * drawn.unit);
    // Members that cannot avoid the arc are part of its fixed load.
    double load = arc.fixed_load;
    for (const Chain::ArcUser& user : drawn.chain.users(id)) {
      const Core::Member& member = drawn.core.members()[user.member];
      EXPECT_EQ(std::ranges::count(routed[member.commodity], arc.id), 1);
      load += member.volume;
    }
    EXPECT_NEAR(load, routed.loads()[arc.id], 1e-11 * drawn.unit);
  }
}

TEST(Chain, PredictsEachMoveAndKeepsItsBestFirstFewOrNone) {
  for (std::uint64_t seed = 0; seed < kCores && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    RandomCore drawn(seed);
    ASSERT_GT(drawn.core.members().size(), 10);
    Core::Choice kept = drawn.core.start();
    const double first_value = drawn.value(kept);
    for (int round = 0; round < 40; ++round) {
      const Core::Choice best = make_checked_moves(drawn);
      if (drawn.random.chance(0.5)) {
        drawn.chain.keep();
        kept = best;
      } else {
        drawn.chain.undo();
      }
      ASSERT_TRUE(std::ranges::equal(drawn.chain.kept(), kept));
      const Assignment routed = drawn.assignment(kept);
      EXPECT_NEAR(drawn.chain.value(), drawn.value(kept) - first_value, drawn.rounding());
      EXPECT_NEAR(drawn.chain.cost(), routed.cost() - drawn.whole.start.cost(), drawn.rounding());
      expect_loads_and_users(drawn, routed);
    }
  }
}

TEST(Chain, RemembersTheKeptChoiceOfLeastExcessAndThenLeastValue) {
  int gains = 0;
  for (std::uint64_t seed = 0; seed < kCores; ++seed) {
    SCOPED_TRACE(seed);
    RandomCore drawn(seed, 12);
    const auto excess = [&](const Core::Choice& choice) {
      return drawn.assignment(choice).excess(drawn.goal.limit);
    };
    Core::Choice best = drawn.core.start();
    for (int round = 0; round < 150; ++round) {
      drawn.chain.move(drawn.random_move());
      drawn.chain.delta() < 0 || drawn.random.chance(0.2) ? drawn.chain.keep() : drawn.chain.undo();
      const Core::Choice& kept = drawn.chain.kept();
      const double more = excess(kept) - excess(best);
      if (std::abs(more) > 1e-9 * excess(best) ? more < 0 : drawn.value(kept) < drawn.value(best)) {
        best = kept;
        ++gains;
      }
      ASSERT_NEAR(excess(drawn.chain.best()), excess(best), drawn.rounding());
      ASSERT_NEAR(drawn.value(drawn.chain.best()), drawn.value(best), drawn.rounding());
    }
  }
  EXPECT_GT(gains, kCores);
}

TEST(CoreLoads, RegretIsHowFarTheChargeLessThePriceLiesAboveItsLeast) {
  constexpr int kSteps = 400;
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(seed);
    RandomCore drawn(seed);
    const Goal& goal = drawn.goal;
    for (const CoreArcId id : drawn.core.arcs().ids()) {
      const Core::Arc& arc = drawn.core.arcs()[id];
      const double limit = goal.limit * arc.capacity;
      const auto net_charge = [&](double load) {
        return goal.curve(load, arc.capacity) - drawn.prices[arc.id] * load +
               drawn.penalty(arc.id) * std::max(0.0, load - limit);
      };
      std::vector<double> tried{limit};
      for (const Curve::Kink& kink : goal.curve.kinks) {
        tried.push_back(kink.at * arc.capacity);
      }
      for (int step = 0; step < kSteps; ++step) {
        tried.push_back(2 * limit * step / kSteps);
      }
      const double least = net_charge(std::ranges::min(tried, {}, net_charge));
      for (const double load : tried) {
        ASSERT_NEAR(drawn.loads.regret_at(id, load - limit), net_charge(load) - least,
                    drawn.rounding());
      }
    }
  }
}

TEST(CoreLoads, SurchargesGrowOnOverloadedArcsAndDecayOnTheOthers) {
  std::size_t grown = 0;
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    RandomCore drawn(seed);
    std::vector<CoreArcId> overloaded;
    drawn.loads.adapt(2, 0.5, 0.3, overloaded);
    PerArc<double> saved = drawn.surcharges;
    drawn.loads.save_surcharges(saved);
    for (const CoreArcId id : drawn.core.arcs().ids()) {
      const Core::Arc& arc = drawn.core.arcs()[id];
      const bool over = drawn.whole.start.loads()[arc.id] > drawn.goal.limit * arc.capacity;
      EXPECT_EQ(std::ranges::count(overloaded, id), over ? 1 : 0);
      EXPECT_EQ(saved[arc.id], std::max(0.3, drawn.surcharges[arc.id] * (over ? 2 : 0.5)));
    }
    grown += overloaded.size();
    drawn.surcharges = saved;
    make_checked_moves(drawn);
  }
  EXPECT_GT(grown, 12);
}

// The outlooks as they would be without the member.
IdVector<CoreArcId, Outlook> outlooks_without(const RandomCore& drawn, MemberId member) {
  IdVector<CoreArcId, Outlook> outlooks = drawn.loads.outlooks();
  for (const CoreArcId arc : drawn.core.arcs_of(drawn.core.options()[drawn.chain.choice(member)])) {
    outlooks[arc] =
        drawn.loads.outlook_at(arc, drawn.loads.excess(arc) - drawn.core.members()[member].volume);
  }
  return outlooks;
}

double true_cost(const RandomCore& drawn, OptionId id) {
  const Core::Option& option = drawn.core.options()[id];
  const auto current = drawn.core.arcs_of(drawn.core.options()[drawn.chain.choice(option.member)]);
  const double volume = drawn.core.members()[option.member].volume;
  double cost = option.cost;
  for (const CoreArcId arc : drawn.core.arcs_of(option)) {
    const double others =
        drawn.loads.excess(arc) - (std::ranges::count(current, arc) > 0 ? volume : 0);
    cost += drawn.loads.charge_at(arc, others + volume) - drawn.loads.charge_at(arc, others);
  }
  return cost;
}

// The least true cost of the options that avoid the arc, up to a reduced cost.
double least_true_cost(const RandomCore& drawn, MemberId member, CoreArcId barred, double most) {
  double least = kInfinity;
  for (const OptionId id : drawn.core.members()[member].options) {
    const Core::Option& option = drawn.core.options()[id];
    if (option.reduced_cost <= most &&
        std::ranges::count(drawn.core.arcs_of(option), barred) == 0) {
      least = std::min(least, true_cost(drawn, id));
    }
  }
  return least;
}

TEST(OptionScan, PicksTheCheapestOptionThatAvoidsABarrier) {
  int late_picks = 0;
  int no_picks = 0;
  int exact_with_kinks = 0;
  for (std::uint64_t seed = 0; seed < 2 * kCores; ++seed) {
    SCOPED_TRACE(seed);
    RandomCore drawn(seed);
    for (const MemberId member : drawn.core.members().ids()) {
      const IdRange<OptionId> options = drawn.core.members()[member].options;
      const Core::Option& limiting =
          drawn.core.options()[options[drawn.random.below(options.size())]];
      const double most = drawn.random.chance(0.5) ? kInfinity : limiting.reduced_cost;
      const CoreArcId barred = drawn.random.pick(drawn.core.hops());
      IdVector<CoreArcId, Outlook> outlooks = outlooks_without(drawn, member);
      outlooks[barred] = OptionScan::barrier();
      const OptionScan::Pick pick = drawn.scan.cheapest(member, most, outlooks.data());
      ASSERT_LE(pick.cost,
                least_true_cost(drawn, member, barred, most) * (1 + 1e-5) + 1e-3 * drawn.unit);
      if (pick.option != kNone<OptionId>) {
        ASSERT_EQ(std::ranges::count(drawn.core.arcs_of(drawn.core.options()[pick.option]), barred),
                  0);
        // An outlook ends at its second kink, so with a curve a pick may cost more than it seems.
        const double cost = true_cost(drawn, pick.option);
        const bool exact = std::abs(pick.cost - cost) <= 1e-5 * cost + 1e-3 * drawn.unit;
        ASSERT_TRUE(exact || (pick.cost < cost && !drawn.goal.curve.kinks.empty()));
        exact_with_kinks += exact && !drawn.goal.curve.kinks.empty() ? 1 : 0;
        late_picks += index(pick.option) - index(options[0]) >= 8 ? 1 : 0;
      }
      std::fill_n(outlooks.begin(), drawn.core.arcs().size(), OptionScan::barrier());
      no_picks +=
          drawn.scan.cheapest(member, most, outlooks.data()).option == kNone<OptionId> ? 1 : 0;
    }
  }
  EXPECT_GT(late_picks, 10);
  EXPECT_GT(no_picks, 1000);
  EXPECT_GT(exact_with_kinks, 500);
}

TEST(ChainWalk, CollectsOnlyChoicesWhoseFiguresAreTrueAndUnbeaten) {
  std::size_t collected = 0;
  for (std::uint64_t seed = 0; seed < kCores; ++seed) {
    SCOPED_TRACE(seed);
    RandomCore drawn(seed, 12);
    ChainWalk walk(drawn.core, drawn.scan, drawn.surcharges,
                   {.kicks = 1000,
                    .hot = 5 * drawn.unit,
                    .cold = drawn.unit,
                    .least_surcharge = 1,
                    .trade_offs = 6},
                   Random(seed), {});
    walk.run();
    const Assignment& start = drawn.whole.start;
    EXPECT_LE(drawn.assignment(walk.best()).excess(drawn.goal.limit),
              start.excess(drawn.goal.limit) + drawn.rounding());
    const TradeOffs::Entry* cheaper = nullptr;
    for (const TradeOffs::Entry& entry : walk.trade_offs().entries()) {
      EXPECT_NEAR(entry.cost, drawn.assignment(entry.choice).cost() - start.cost(),
                  drawn.rounding());
      EXPECT_NEAR(drawn.goal.cost_weight * entry.cost + entry.rest,
                  drawn.value(entry.choice) - drawn.value(drawn.core.start()), drawn.rounding());
      EXPECT_TRUE(cheaper == nullptr || (cheaper->cost < entry.cost && cheaper->rest > entry.rest));
      cheaper = &entry;
      ++collected;
    }
  }
  EXPECT_GT(collected, kCores / 2);
}

TEST(Recount, NoticesAWrongDeltaAStrayLoadAndAnOutlookThatWasNotPutBack) {
  RandomCore drawn(0);
  const Core& core = drawn.core;
  CoreLoads& loads = drawn.loads;
  const Chain& chain = drawn.chain;
  const OptionId to = drawn.random_move();
  const OptionId from = chain.choice(core.options()[to].member);
  const double delta =
      drawn.charged_value(drawn.with(chain.kept(), to)) - drawn.charged_value(chain.kept());
  EXPECT_TRUE(recount::move_changes(core, loads, from, to, delta));
  EXPECT_FALSE(recount::move_changes(core, loads, from, to, delta + 1e-6));
  EXPECT_TRUE(recount::scan_foresees(core, loads, from, to, delta));
  EXPECT_FALSE(recount::scan_foresees(core, loads, from, to, delta + 0.01));
  EXPECT_FALSE(recount::scan_foresees(core, loads, from, to, delta - 0.01));

  const CoreArcId arc{};
  const double excess = loads.excess(arc);
  loads.outlooks()[arc] = OptionScan::barrier();
  EXPECT_FALSE(recount::chain_follows(core, loads, chain));
  loads.set_excess(arc, excess + 1e-4);
  EXPECT_FALSE(recount::chain_follows(core, loads, chain));
  loads.set_excess(arc, excess);
  EXPECT_TRUE(recount::chain_follows(core, loads, chain));
}

}  // namespace
}  // namespace fluxo::testing
