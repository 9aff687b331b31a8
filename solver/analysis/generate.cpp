#include "solver/analysis/generate.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include <fmt/format.h>

#include "solver/analysis/solve.h"
#include "solver/model/input_error.h"
#include "solver/model/limits.h"
#include "solver/model/network_editor.h"
#include "solver/run/random.h"

namespace fluxo {
namespace {

constexpr double kMostGeneratedNodes = 20'000;
constexpr double kMostGeneratedDemands = 5'000'000;
// The search for the peak to scale by ends at this proved gap, or after so many rounds in a row
// that have each lowered it by less than this share.
constexpr double kScalingGap = 0.01;
constexpr int kIdleScalingRounds = 4;
constexpr double kNotableScalingGain = 0.002;

struct Site {
  double latitude = 0;
  double longitude = 0;
};

double rounded(double value, double unit) {
  return std::round(value * unit) / unit;
}

// Near enough between the map's latitudes.
double squared_kilometres(const Site& a, const Site& b) {
  const double north = 111 * (a.latitude - b.latitude);
  const double east = 75 * (a.longitude - b.longitude);
  return north * north + east * east;
}

void link_sites(std::size_t a, std::size_t b, double capacity, double kilometres,
                NetworkEditor& editor) {
  for (const auto& [from, to] : {std::pair(a, b), std::pair(b, a)}) {
    editor(AddArc{{.name = fmt::format("n{}>n{}", from + 1, to + 1),
                   .source = fmt::format("n{}", from + 1),
                   .target = fmt::format("n{}", to + 1),
                   .capacity = capacity,
                   .cost = std::ceil(kilometres / 50),
                   .delay_ms = rounded(kilometres / 200, 100),
                   .link = fmt::format("n{}-n{}", a + 1, b + 1)}});
  }
}

// So many different numbers below `total`, sorted. Floyd's sampling.
std::vector<std::size_t> sample_below(std::size_t total, std::size_t count, Random& random) {
  if (count == total) {
    std::vector<std::size_t> all(total);
    std::iota(all.begin(), all.end(), 0);
    return all;
  }
  std::set<std::size_t> drawn;
  for (std::size_t last = total - count; last < total; ++last) {
    if (!drawn.insert(random.below(last + 1)).second) {
      drawn.insert(last);
    }
  }
  return {drawn.begin(), drawn.end()};
}

std::vector<DemandFields> gravity_demands(const Network& network, const GravityOptions& options) {
  Random random(options.seed);
  std::vector<std::pair<std::string, double>> masses;
  network.nodes().for_each([&](NodeId id, const Node& node) {
    double capacity = 0;
    for (const auto [head, arc] : network.graph().out(id)) {
      capacity += network.graph().capacity(arc);
    }
    for (const auto [tail, arc] : network.graph().in(id)) {
      capacity += network.graph().capacity(arc);
    }
    if (capacity > 0) {
      masses.emplace_back(node.name, capacity * (0.1 + random.exponential()));
    }
  });
  if (masses.empty()) {
    throw InputError("no two nodes have a path between them");
  }
  const double heaviest =
      std::ranges::max(masses, {}, &std::pair<std::string, double>::second).second;
  const std::size_t others = masses.size() - 1;
  const std::size_t pairs = masses.size() * others;
  std::vector<DemandFields> demands;
  for (const std::size_t pair : sample_below(
           pairs, std::min(pairs, options.demands.value_or(GravityOptions::kUsualMost)), random)) {
    const std::size_t from = pair / others;
    const std::size_t to = pair % others + (pair % others >= from ? 1 : 0);
    const double volume =
        std::max(kSmallestQuantity, masses[from].second / heaviest * masses[to].second / heaviest);
    demands.push_back({masses[from].first + ">" + masses[to].first, masses[from].first,
                       masses[to].first, volume});
  }
  return demands;
}

// Down to six digits, so that the file is easy to read and the peak no higher.
double shortened(double volume) {
  const double exponent = 5 - std::floor(std::log10(volume));
  const double power = std::pow(10, std::abs(exponent));
  return exponent > 0 ? std::floor(volume * power) / power : std::floor(volume / power) * power;
}

Network with_demands(const Network& network, std::vector<DemandFields> demands) {
  NetworkEditor editor(network);
  editor(ReplaceDemands{});
  editor(ReplaceDemands{std::move(demands)});
  return std::move(editor).finish().network;
}

// It ends by counts alone, so that a seed always gives the same.
Solution with_least_peak(const Network& network, std::uint64_t seed) {
  std::stop_source done;
  double peak = kInfinity;
  int idle = 0;
  const auto end_when_near = [&](const Summary& best) {
    const double before = std::exchange(peak, best.max_utilization);
    idle = peak < (1 - kNotableScalingGain) * before ? 0 : idle + 1;
    if (best.gap().value_or(1) <= kScalingGap || idle == kIdleScalingRounds) {
      done.request_stop();
    }
  };
  return solve(
      network, {.objective = Objective::kMaxUtilization},
      {.threads = 2, .seed = seed, .stop = done.get_token(), .on_progress = end_when_near});
}

}  // namespace

Network generate_topology(std::size_t nodes, std::size_t degree, std::uint64_t seed) {
  checked_between("the number of nodes", static_cast<double>(nodes), 3, kMostGeneratedNodes);
  checked_between("the degree", static_cast<double>(degree), 4, 10);
  Random random = Random(seed).fork();
  NetworkEditor editor;
  editor.set_name(fmt::format("generated from seed {}", seed));
  std::vector<Site> sites;
  std::vector<std::pair<double, std::size_t>> earlier;
  for (std::size_t site = 0; site < nodes; ++site) {
    const Site here{rounded(38 + 20 * random.uniform(), 1000),
                    rounded(-8 + 36 * random.uniform(), 1000)};
    editor(AddNode{{fmt::format("n{}", site + 1), here.latitude, here.longitude}});
    earlier.clear();
    for (std::size_t other = 0; other < site; ++other) {
      earlier.emplace_back(squared_kilometres(here, sites[other]), other);
    }
    const auto nearest = std::span(earlier).first(std::min(site, (degree + site % 2) / 2));
    std::ranges::partial_sort(earlier, earlier.begin() + std::ssize(nearest));
    const double outer = 3 * site < nodes ? 100'000 : 40'000;
    for (const auto& [squared, other] : nearest) {
      link_sites(other, site, site * site < nodes ? 400'000 : outer, std::sqrt(squared), editor);
    }
    sites.push_back(here);
  }
  return std::move(editor).finish().network;
}

Network with_gravity_traffic(const Network& network, const GravityOptions& options) {
  checked_between("the load", options.load, 1e-6, 100);
  checked_between("the number of demands", static_cast<double>(options.demands.value_or(1)), 1,
                  kMostGeneratedDemands);
  const Network unscaled = with_demands(network, gravity_demands(network, options));
  const auto [routing, summary, proof] = with_least_peak(unscaled, options.seed);
  std::vector<DemandFields> demands;
  unscaled.demands().for_each(
      [&, &routes = routing, peak = summary.max_utilization](DemandId id, const Demand& demand) {
        if (routes[id].routed()) {
          const Nodes& nodes = network.nodes();
          demands.push_back({demand.name, nodes[demand.source].name, nodes[demand.target].name,
                             shortened(demand.volume * options.load / peak)});
        }
      });
  if (demands.empty()) {
    throw InputError("none of the pairs that were drawn has a path");
  }
  return with_demands(network, std::move(demands));
}

}  // namespace fluxo
