#include <benchmark/benchmark.h>

#include "solver/live/repair/repair.h"
#include "solver/paths/near_paths.h"
#include "solver/search/core/chain_walk.h"
#include "solver/search/core/critical_arcs.h"
#include "solver/search/response/construct.h"
#include "solver/search/response/descent.h"
#include "solver/segments/min_plus.h"
#include "tests/solver/networks.h"

namespace fluxo::bench {
namespace {

// A random network with the benchmark's number of nodes, whose cheapest paths overload it.
struct Instance {
  explicit Instance(const benchmark::State& state)
      : nodes(static_cast<std::size_t>(state.range(0))),
        network(testing::random_network(random, {.nodes = nodes,
                                                 .arcs = 6 * nodes,
                                                 .demands = 8 * nodes,
                                                 .most_capacity = 100,
                                                 .oddness = 0})) {}

  // Puts the assignment near the optimum.
  Relaxation relax() {
    Relaxation relaxation(assignment, goal, ArcPrices::Limit::kFixed, true, team);
    for (int pass = 0; pass < 20; ++pass) {
      relaxation.pass({});
    }
    relaxation.round(assignment, {});
    return relaxation;
  }

  std::size_t nodes;
  Random random{1};
  Network network;
  Team team{1};
  Routing routing = ShortestPaths(network, team).routing();
  Problem problem{network, Policy(), routing};
  Assignment assignment{problem, routing, team};
  Goal goal = blend_goal({}, 0, problem.largest_cost());
};

void grow_tree(benchmark::State& state) {
  Instance instance(state);
  Tree tree(instance.network.graph());
  while (state.KeepRunning()) {
    tree.grow(id_at<NodeId>(instance.random.below(instance.nodes)),
              instance.network.graph().costs());
  }
}

// With one weight in fifty changed since the last time.
void regrow_tree(benchmark::State& state) {
  Instance instance(state);
  Tree tree(instance.network.graph());
  std::array weights{instance.network.graph().costs(), instance.network.graph().costs()};
  for (double& weight : weights[1]) {
    weight += instance.random.chance(0.02) ? 1 : 0;
  }
  std::vector<Tree::Shape> shapes(instance.nodes);
  for (std::size_t turn = 0; state.KeepRunning(); ++turn) {
    const std::size_t target = turn % instance.nodes;
    tree.regrow(id_at<NodeId>(target), weights.at(turn / instance.nodes % 2), shapes[target]);
  }
}

void best_response(benchmark::State& state) {
  Instance instance(state);
  BestResponse response(instance.problem.graph(), instance.goal);
  Path path;
  while (state.KeepRunning()) {
    const auto id = id_at<CommodityId>(instance.random.below(instance.problem.size()));
    benchmark::DoNotOptimize(response.improve(instance.problem[id], instance.assignment[id],
                                              instance.assignment.loads(), path));
  }
}

void relaxation_pass(benchmark::State& state) {
  Instance instance(state);
  Relaxation relaxation = instance.relax();
  while (state.KeepRunning()) {
    relaxation.pass({});
  }
}

void kick_and_chain(benchmark::State& state) {
  constexpr std::int64_t kKicks = 20'000;
  Instance instance(state);
  Relaxation relaxation = instance.relax();
  const CriticalArcs critical = find_critical_arcs(instance.assignment, instance.goal, relaxation);
  const double unit = relaxation.typical_price();
  const PoolShape shape{.paths = 30, .reduced_cost = 10 * unit, .critical = critical.marks};
  const std::array<const Assignment*, 1> known{&instance.assignment};
  const Core core(instance.assignment, instance.goal, relaxation.prices(), critical.marks,
                  gather_paths(relaxation, known, shape, 1, {}));
  const OptionScan scan(core, unit);
  const PerArc<double> surcharges(instance.problem.graph().arc_count(), unit);
  const ChainWalk::Settings settings{kKicks, unit, unit / 10, static_cast<double>(critical.tight),
                                     unit / 10};
  while (state.KeepRunningBatch(kKicks)) {
    ChainWalk(core, scan, surcharges, settings, instance.random.fork(), {}).run();
  }
}

// What the daemon does for one volume, besides storing it.
void change_one_volume(benchmark::State& state) {
  Instance instance(state);
  while (state.KeepRunning()) {
    const std::vector<Change> changes{
        SetDemand{{.name = "d1", .volume = instance.random.uniform()}}};
    const auto [network, touched] = apply_changes(instance.network, changes);
    Routing routing = instance.routing;
    repair(network, {}, touched, routing);
    benchmark::DoNotOptimize(routing.summary(network, {}));
  }
}

// One row of a min-plus product.
template <auto kLeastSum>
void min_plus_row(benchmark::State& state) {
  const auto width = static_cast<std::size_t>(state.range(0));
  Random random(1);
  std::vector<double> matrix(width * width);
  std::ranges::generate(matrix, [&] { return random.uniform(); });
  const auto row = [&](std::size_t at) { return std::span(matrix).subspan(at * width, width); };
  for (std::size_t at = 0; state.KeepRunning(); at = at + 1 < width ? at + 1 : 0) {
    benchmark::DoNotOptimize(kLeastSum(row(at), row(0)));
  }
}

void sizes(benchmark::internal::Benchmark* benchmark) {
  benchmark->Arg(32)->Arg(300)->Unit(benchmark::kMicrosecond);
}

BENCHMARK(grow_tree)->Apply(sizes);
BENCHMARK(regrow_tree)->Apply(sizes);
BENCHMARK(best_response)->Apply(sizes);
BENCHMARK(relaxation_pass)->Apply(sizes);
BENCHMARK(kick_and_chain)->Apply(sizes);
BENCHMARK(change_one_volume)->Apply(sizes);
BENCHMARK(min_plus_row<least_sum_narrow>)->Arg(64)->Arg(320)->Arg(2000);
BENCHMARK(min_plus_row<least_sum>)->Arg(64)->Arg(320)->Arg(2000);

}  // namespace
}  // namespace fluxo::bench
