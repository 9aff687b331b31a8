#include "daemon/console/views.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <iterator>
#include <ranges>
#include <sstream>

#include <boost/container_hash/hash.hpp>
#include <nlohmann/json.hpp>

#include "proto/wire/install_words.h"

namespace fluxo {
namespace {

using Json = nlohmann::json;

constexpr std::size_t kDemandsListed = 12;
// Each takes two lines, and the other panels should stay in sight.
constexpr std::size_t kMissingListed = 6;

// Changes when the map must be laid out again.
std::string topology_key(const Network& network) {
  std::size_t key = 0;
  const auto add = [&](const auto&... fields) { (boost::hash_combine(key, fields), ...); };
  network.nodes().for_each([&](NodeId id, const Node& node) {
    add(index(id), node.name, node.latitude.value_or(kInfinity),
        node.longitude.value_or(kInfinity));
  });
  network.arcs().for_each([&](ArcId, const Arc& arc) {
    add(arc.name, arc.link, index(arc.source), index(arc.target));
  });
  return std::to_string(key);
}

Json topology_of(const Network& network) {
  Json nodes = Json::array();
  IdVector<NodeId, std::size_t> places(network.nodes().slot_count());
  network.nodes().for_each([&](NodeId id, const Node& node) {
    places[id] = nodes.size();
    nodes.push_back({{"id", node.name}});
    if (node.latitude && node.longitude) {
      nodes.back()["place"] = {{"latitude", *node.latitude}, {"longitude", *node.longitude}};
    }
  });
  Json arcs = Json::array();
  network.arcs().for_each([&](ArcId, const Arc& arc) {
    arcs.push_back({{"id", arc.name},
                    {"link", arc.link},
                    {"source", places[arc.source]},
                    {"target", places[arc.target]}});
  });
  return {{"nodes", std::move(nodes)}, {"arcs", std::move(arcs)}};
}

Json figures_of(const Summary& summary) {
  const std::optional<double> gap = summary.gap();
  return {{"cost", summary.cost},
          {"congestion", summary.congestion},
          {"peak", summary.max_utilization},
          {"worst", summary.survival ? Json(summary.survival->utilization) : Json()},
          {"overload", summary.overload},
          {"unrouted", summary.unrouted_demands},
          {"gap", gap ? Json(*gap) : Json()}};
}

Json loads_of(const Network& network, const Routing& routing, const Summary& summary) {
  std::vector<double> utilization;
  std::string arcs;
  std::string nodes;
  const auto letter = [](const auto& element) {
    return element.down ? 'x' : "ud"[element.drained ? 1 : 0];
  };
  network.arcs().for_each([&](ArcId id, const Arc&) {
    const ArcUse use = arc_use(network, routing, id);
    // Rounding must neither hide an overload nor make one.
    const double rounded = std::round(1e4 * use.utilization) / 1e4;
    utilization.push_back(use.utilization > kFitRatio ? std::max(rounded, 1.001) : rounded);
    arcs += letter(use);
  });
  network.nodes().for_each([&](NodeId, const Node& node) { nodes += letter(node); });
  return {{"figures", figures_of(summary)},
          {"utilization", utilization},
          {"arcStates", arcs},
          {"nodeStates", nodes}};
}

Json front_of(const Front& front) {
  Json points = Json::array();
  for (const Front::Point& point : front.points) {
    points.push_back(figures_of(point.summary));
  }
  return {{"revision", front.revision}, {"points", std::move(points)}, {"knee", front.knee}};
}

bool contains_word(std::string_view name, std::string_view word) {
  const auto lower = [](unsigned char c) { return std::tolower(c); };
  return !std::ranges::search(name, word, {}, lower, lower).empty();
}

Json segments_of(const Network& network, PathView list) {
  Json segments = Json::array();
  for (const ArcId segment : list) {
    segments.push_back(is_node_segment(segment)
                           ? Json{{"node", network.nodes()[end_of(segment)].name}}
                           : Json{{"arc", network.arcs()[segment].name}});
  }
  return segments;
}

Json demand_of(const State& state, DemandId id) {
  const auto names = [&](PathView path) {
    std::vector<std::string> arcs(path.size());
    std::ranges::transform(path, arcs.begin(),
                           [&](ArcId arc) { return state.network.arcs()[arc].name; });
    return arcs;
  };
  const Demand& demand = state.network.demands()[id];
  const Route& route = state.routing[id];
  Json parts = Json::array();
  Json shares = Json::array();
  if (route.installed.by_igp()) {
    route.footprint().for_each([&](ArcId arc, double share) {
      shares.push_back({{"share", share}, {"arc", state.network.arcs()[arc].name}});
    });
  } else if (route.routed()) {
    for (const Part& part : route.installed.parts()) {
      parts.push_back({{"share", part.share}, {"arcs", names(part.arcs)}});
    }
  }
  return {{"id", demand.name},
          {"source", state.network.nodes()[demand.source].name},
          {"target", state.network.nodes()[demand.target].name},
          {"volume", demand.volume},
          {"routed", route.routed()},
          {"shed", route.shed()},
          {"parts", std::move(parts)},
          {"shares", std::move(shares)},
          {"segments", route.installed.split()
                           ? Json::array()
                           : segments_of(state.network, route.installed.segments())},
          {"steered", route.installed.steered()},
          {"backup", names(route.installed.backup())}};
}

// Those that the routers do not have, the most troubled first.
void add_missing(const InstallationView& installed, Json& view) {
  std::vector<const Census::Entry*> missing;
  installed.entries.for_each([&](Census::EntryId, const Census::Entry& entry) {
    if (entry.verdict.state != v1::INSTALL_STATE_ACCEPTED &&
        entry.verdict.state != v1::INSTALL_STATE_ACTIVE) {
      missing.push_back(&entry);
    }
  });
  std::vector<const Census::Entry*> listed(std::min(missing.size(), kMissingListed));
  const auto place = [](const Census::Entry* entry) {
    return std::pair(wire::trouble_rank(entry->verdict.state, entry->verdict.cause),
                     std::string_view(entry->name));
  };
  std::ranges::partial_sort_copy(missing, listed, {}, place, place);
  view["unlisted"] = missing.size() - listed.size();
  view["missing"] = Json::array();
  for (const Census::Entry* entry : listed) {
    view["missing"].push_back({{"id", entry->name},
                               {"state", wire::state_name(entry->verdict.state)},
                               {"cause", wire::cause_text(installed.installation(*entry))}});
  }
}

Json installed_of(const InstallationView& installed, const v1::InstallationSummary& summary) {
  Json view;
  for (const auto& [state, name] : std::views::reverse(wire::kInstallStates)) {
    view["states"].push_back({{"state", name}, {"demands", wire::demands_in(state, summary)}});
  }
  for (const v1::Connector& connector : summary.connectors()) {
    view["connectors"].push_back(
        {{"name", connector.name()},
         {"silentSeconds",
          wire::is_silent(connector) ? Json(std::round(connector.silent_seconds())) : Json()},
         {"installs", connector.installs()},
         {"sessions", connector.sessions()},
         {"kept", connector.kept_policies()}});
  }
  add_missing(installed, view);
  return view;
}

}  // namespace

std::string state_view(const InstallationView& installed, const Standing& standing,
                       const Front* front, std::string_view known_topology) {
  constexpr std::array kObjectives{"cost",          "congestion",       "peak utilisation",
                                   "a blend",       "peak utilisation", "steered demands",
                                   "the worst case"};
  const State& state = *installed.state;
  const std::string key = topology_key(state.network);
  Json view{
      {"name", state.network.name()},
      {"revision", state.revision},
      {"version", state.version},
      {"settled", state.settled},
      {"role", standing.leads       ? "Live"
               : standing.reachable ? "Standby"
                                    : "Cut off from its database"},
      {"objective", kObjectives.at(static_cast<std::size_t>(state.policy.objective))},
      {"demands", state.network.demands().size()},
      {"steered", state.summary.listed_demands > 0 ? Json(state.summary.steered_demands) : Json()},
      {"topologyKey", key},
      {"loads", loads_of(state.network, state.routing, state.summary)}};
  if (key != known_topology) {
    view["topology"] = topology_of(state.network);
  }
  if (state.policy.survive.any()) {
    view["survival"] = {{"ceiling", state.policy.failure_ceiling.value_or(1)},
                        {"arc", state.summary.worst_arc},
                        {"failure", state.summary.worst_failure}};
  }
  if (front != nullptr) {
    view["front"] = front_of(*front);
  }
  if (installed.summary) {
    view["installed"] = installed_of(installed, *installed.summary);
  }
  return view.dump();
}

std::string demands_view(const State& state, std::string_view text) {
  const Network& network = state.network;
  std::istringstream stream{std::string(text)};
  const std::vector<std::string> words(std::istream_iterator<std::string>(stream), {});
  const std::optional<DemandId> exact = network.demands().find(text);
  Json listed = Json::array();
  if (exact) {
    listed.push_back(demand_of(state, *exact));
  }
  std::size_t matches = listed.size();
  network.demands().for_each([&](DemandId id, const Demand& demand) {
    const auto has = [&](const std::string& word) {
      return contains_word(demand.name, word) ||
             contains_word(network.nodes()[demand.source].name, word) ||
             contains_word(network.nodes()[demand.target].name, word);
    };
    if (id != exact && std::ranges::all_of(words, has) && ++matches <= kDemandsListed) {
      listed.push_back(demand_of(state, id));
    }
  });
  return Json{{"matches", matches}, {"demands", std::move(listed)}}.dump();
}

std::string failure_view(const State& state, const WhatIf& what_if) {
  Json stages = Json::array();
  for (const Outcome* outcome : {&what_if.before, &what_if.immediate, &what_if.after}) {
    stages.push_back(loads_of(outcome->network, outcome->routing, outcome->summary));
    stages.back()["moves"] = outcome->moved.size();
  }
  return Json{{"revision", state.revision},
              {"topologyKey", topology_key(state.network)},
              {"stages", std::move(stages)}}
      .dump();
}

}  // namespace fluxo
