#include "clients/formats/sense.h"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <numbers>
#include <numeric>
#include <tuple>
#include <utility>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include "clients/formats/text/plain_letters.h"

namespace fluxo::formats {
namespace {

// A network's busiest node fills between a tenth and twice its links. A thousandth of that is
// below:
constexpr double kLeastLikelyFill = 0.002;
// All its traffic fills at least a fiftieth of its sources' links. A thousand times that is above:
constexpr double kMostLikelyFill = 20;
// Up to a geostationary satellite and down again takes 280 ms.
constexpr double kMostLikelyDelayMs = 400;
constexpr double kLightKmPerMs = 300;
// Over shorter distances, coordinates are too rough to judge a delay by.
constexpr double kLeastTellingKm = 100;
// Fibre takes about twice as long as light along the great circle. Beyond these, the unit is wrong.
constexpr double kLeastLikelySlowness = 0.1;
constexpr double kMostLikelySlowness = 200;

using NodePlaces = absl::flat_hash_map<std::string_view, std::size_t>;

NodePlaces places_of(const v1::Network& network) {
  NodePlaces places;
  for (const v1::Node& node : network.nodes()) {
    places.emplace(node.id(), places.size());
  }
  return places;
}

// In lower case, without accents, and without gaps except between two digits.
std::string folded(std::string_view name) {
  std::string key;
  bool gap = false;
  for (const char letter : plain_letters(name)) {
    const auto c = static_cast<unsigned char>(letter);
    if (c == ' ' || c == '\t' || c == '_' || c == '-') {
      gap = !key.empty() && std::isdigit(static_cast<unsigned char>(key.back())) != 0;
      continue;
    }
    key += std::exchange(gap, false) && std::isdigit(c) != 0 ? " " : "";
    key += static_cast<char>(std::tolower(c));
  }
  return key;
}

// Collects names of one kind, and warns of those that are spelt in two ways.
class Spellings {
 public:
  void add(std::string_view name) {
    if (names_.insert(name).second) {
      const auto [first, added] = firsts_.try_emplace(folded(name), name);
      if (!added && ++twins_ == 1) {
        example_ = fmt::format("{} and {}", quote(first->second), quote(name));
      }
    }
  }

  void tell_of(std::string_view kind, const Tell& tell) const {
    if (twins_ > 0) {
      tell(
          Severity::kWarning,
          fmt::format("the {} {} differ only in case, accents or spacing, but count as two{}", kind,
                      example_, twins_ > 1 ? fmt::format("; so do {} more", twins_ - 1) : ""));
    }
  }

 private:
  absl::flat_hash_set<std::string_view> names_;
  absl::flat_hash_map<std::string, std::string_view> firsts_;
  std::size_t twins_ = 0;
  std::string example_;
};

void check_spellings(const v1::Network& network, const Tell& tell) {
  Spellings nodes;
  Spellings groups;
  Spellings tags;
  for (const v1::Node& node : network.nodes()) {
    nodes.add(node.id());
  }
  for (const v1::Arc& arc : network.arcs()) {
    std::ranges::for_each(arc.risk_groups(), [&](const std::string& name) { groups.add(name); });
    std::ranges::for_each(arc.tags(), [&](const std::string& name) { tags.add(name); });
  }
  nodes.tell_of("nodes", tell);
  groups.tell_of("risk groups", tell);
  tags.tell_of("tags", tell);
}

// What is down is so on purpose, and joins its ends here.
void check_pieces(const v1::Network& network, const NodePlaces& places, const Tell& tell) {
  std::vector<std::size_t> parents(places.size());
  std::iota(parents.begin(), parents.end(), 0);
  const auto root = [&](std::string_view node) {
    std::size_t at = places.at(node);
    while (parents[at] != at) {
      at = parents[at] = parents[parents[at]];
    }
    return at;
  };
  for (const v1::Arc& arc : network.arcs()) {
    parents[root(arc.source())] = root(arc.target());
  }
  std::vector<std::size_t> sizes(places.size());
  for (const v1::Node& node : network.nodes()) {
    sizes[root(node.id())] += node.down() ? 0U : 1U;
  }
  const auto pieces = std::ranges::count_if(sizes, [](std::size_t size) { return size > 0; });
  if (pieces < 2 || network.arcs().empty()) {
    return;
  }
  const auto largest = static_cast<std::size_t>(std::ranges::max_element(sizes) - sizes.begin());
  const auto first_where = [&](bool inside) {
    return quote(std::ranges::find_if(network.nodes(), [&](const v1::Node& node) {
                   return !node.down() && (root(node.id()) == largest) == inside;
                 })->id());
  };
  tell(
      Severity::kWarning,
      fmt::format("the network is in {} pieces: no links lead from {} to {}; the largest piece has "
                  "{} of {} nodes",
                  pieces, first_where(true), first_where(false), sizes[largest], places.size()));
}

void check_links(const v1::Network& network, const Tell& tell) {
  absl::flat_hash_map<std::string_view, const v1::Arc*> firsts;
  absl::flat_hash_set<std::string_view> scattered;
  std::string example;
  for (const v1::Arc& arc : network.arcs()) {
    const std::string& link = arc.link().empty() ? arc.id() : arc.link();
    const v1::Arc& first = *firsts.try_emplace(link, &arc).first->second;
    if (std::minmax(first.source(), first.target()) != std::minmax(arc.source(), arc.target()) &&
        scattered.insert(link).second && example.empty()) {
      example = fmt::format("the link {} joins {} to {}, and also {} to {}", quote(link),
                            quote(first.source()), quote(first.target()), quote(arc.source()),
                            quote(arc.target()));
    }
  }
  if (!scattered.empty()) {
    tell(Severity::kWarning,
         fmt::format("{}, so those fail together{}", example,
                     scattered.size() > 1
                         ? fmt::format("; {} more links are like it", scattered.size() - 1)
                         : ""));
  }
}

// 0 unless both have a place.
double km_between(const v1::Node& one, const v1::Node& other) {
  if (!one.has_latitude() || !one.has_longitude() || !other.has_latitude() ||
      !other.has_longitude()) {
    return 0;
  }
  constexpr double kEarthRadiusKm = 6371;
  constexpr double kRadians = std::numbers::pi / 180;
  const double cosine =
      std::sin(one.latitude() * kRadians) * std::sin(other.latitude() * kRadians) +
      std::cos(one.latitude() * kRadians) * std::cos(other.latitude() * kRadians) *
          std::cos((one.longitude() - other.longitude()) * kRadians);
  return kEarthRadiusKm * std::acos(std::clamp(cosine, -1.0, 1.0));
}

void check_delays(const v1::Network& network, const NodePlaces& places, const Tell& tell) {
  const auto slowest = std::ranges::max_element(network.arcs(), {}, &v1::Arc::delay_ms);
  if (slowest != network.arcs().end() && slowest->delay_ms() > kMostLikelyDelayMs) {
    tell(Severity::kWarning,
         fmt::format("the arc {} has a delay of {} ms, which is more than a satellite's; if the "
                     "delays are in microseconds, add --unit delay=us",
                     quote(slowest->id()), slowest->delay_ms()));
    return;
  }
  std::vector<std::tuple<double, double, const v1::Arc*>> slowness;
  for (const v1::Arc& arc : network.arcs()) {
    const double km = km_between(network.nodes(static_cast<int>(places.at(arc.source()))),
                                 network.nodes(static_cast<int>(places.at(arc.target()))));
    if (arc.delay_ms() > 0 && km > kLeastTellingKm) {
      slowness.emplace_back(arc.delay_ms() * kLightKmPerMs / km, km, &arc);
    }
  }
  if (slowness.empty()) {
    return;
  }
  const auto middle = slowness.begin() + std::ssize(slowness) / 2;
  std::ranges::nth_element(slowness, middle, {}, [](const auto& one) { return std::get<0>(one); });
  if (const auto [factor, km, arc] = *middle;
      factor < kLeastLikelySlowness || factor > kMostLikelySlowness) {
    tell(Severity::kWarning,
         fmt::format("the delays do not suit the distances: the arc {} takes {} ms for {:.0f} km; "
                     "--unit delay=UNIT gives their unit",
                     quote(arc->id()), arc->delay_ms(), km));
  }
}

}  // namespace

void check_sense(const v1::Network& network, const Tell& tell) {
  const NodePlaces places = places_of(network);
  check_spellings(network, tell);
  check_pieces(network, places, tell);
  check_links(network, tell);
  check_delays(network, places, tell);
  check_traffic(network, network, tell);
}

void check_traffic(const v1::Network& topology, const v1::Network& traffic, const Tell& tell) {
  struct Outflow {
    double capacity = 0;
    double volume = 0;
  };
  absl::flat_hash_map<std::string_view, Outflow> nodes;
  for (const v1::Arc& arc : topology.arcs()) {
    nodes[arc.source()].capacity += arc.capacity();
  }
  for (const v1::Demand& demand : traffic.demands()) {
    if (const auto node = nodes.find(demand.source());
        node != nodes.end() && demand.source() != demand.target()) {
      node->second.volume += demand.volume();
    }
  }
  Outflow all;
  double busiest = 0;
  for (const auto& [name, node] : nodes) {
    if (node.volume > 0 && node.capacity > 0) {
      all = {all.capacity + node.capacity, all.volume + node.volume};
      busiest = std::max(busiest, node.volume / node.capacity);
    }
  }
  const std::string_view advice =
      "if the units differ, give them with --unit volume=UNIT and --unit capacity=UNIT";
  if (busiest > 0 && busiest < kLeastLikelyFill) {
    tell(Severity::kWarning,
         fmt::format("the traffic is tiny for the links: no node sends more than {:.2g}% of its "
                     "links' capacity; {}",
                     100 * busiest, advice));
  } else if (all.volume > kMostLikelyFill * all.capacity) {
    tell(Severity::kWarning,
         fmt::format("the traffic is huge for the links: the nodes send {:.0f} times their links' "
                     "capacity; {}",
                     all.volume / all.capacity, advice));
  }
}

}  // namespace fluxo::formats
