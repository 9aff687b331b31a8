#include "clients/formats/routers/frr.h"

#include <algorithm>
#include <map>
#include <set>

#include "clients/formats/json/json_reader.h"
#include "clients/formats/json/json_tree.h"
#include "clients/formats/text/numbers.h"
#include "clients/formats/topology.h"

namespace fluxo::formats {
namespace {

// FRR 8.4 prints this for a bandwidth that is not configured.
constexpr double kUnconfigured = 176258176;
constexpr Unit kBytesPerSecond{8, 1e6};
constexpr Unit kMicroseconds{1, 1e3};

struct FrrEdge {
  // Its ends are vertex ids, and its target may be empty.
  v1::Arc arc;
  std::string local_address;
  std::string remote_address;
  bool ipv6 = false;

  std::pair<std::string, std::string> routers() const {
    return std::minmax(arc.source(), arc.target());
  }
};

// The first of these members that it has, or empty.
std::string first_text(const Json& object, std::initializer_list<const char*> keys) {
  for (const char* key : keys) {
    if (std::string text = text_of(key, member(object, key)); !text.empty()) {
      return text;
    }
  }
  return "";
}

std::optional<double> number_in(const Json& object, const char* key) {
  const std::string text = first_text(object, {key});
  return text.empty() ? std::nullopt : std::optional(parse_quantity(key, text));
}

void read_groups(const Json& attributes, v1::Arc& arc) {
  if (const std::string text = first_text(attributes, {"admin-group"}); !text.empty()) {
    // It may be printed with a sign.
    const std::size_t size = parse_count("admin-group", text.substr(text.starts_with('-') ? 1 : 0));
    const auto mask = static_cast<std::uint32_t>(text.starts_with('-') ? -size : size);
    for (unsigned bit = 0; bit < 32; ++bit) {
      if ((mask >> bit & 1U) != 0) {
        arc.add_tags(fmt::format("{}{}", kAdminGroupPrefix, bit));
      }
    }
  }
  for_each_item(attributes, "srlgs", [&](const Json& group) {
    arc.add_risk_groups(fmt::format(
        "{}{}", kSrlgPrefix, text_of("srlg", group.is_object() ? member(group, "srlg") : group)));
  });
}

FrrEdge frr_edge(const Json& json) {
  const Json& attributes = member(json, "edge-attributes");
  FrrEdge edge{.local_address = first_text(attributes, {"local-address", "local-address-v6"}),
               .remote_address = first_text(attributes, {"remote-address", "remote-address-v6"})};
  edge.ipv6 = edge.local_address.find(':') != std::string::npos;
  if (edge.local_address.empty()) {
    edge.local_address = first_text(json, {"edge-id"});
  }
  edge.arc.set_source(first_text(json, {"local-vertex-id"}));
  edge.arc.set_target(first_text(json, {"remote-vertex-id"}));
  if (const std::optional<double> bandwidth = number_in(attributes, "max-link-bandwidth");
      bandwidth && *bandwidth != kUnconfigured) {
    edge.arc.set_capacity(kBytesPerSecond(*bandwidth));
  }
  const std::optional<double> te_metric = number_in(attributes, "te-metric");
  if (const std::optional<double> cost = te_metric ? te_metric : number_in(json, "metric")) {
    edge.arc.set_cost(*cost);
  }
  edge.arc.set_delay_ms(kMicroseconds(number_in(attributes, "delay").value_or(0)));
  read_groups(attributes, edge.arc);
  return edge;
}

// Removes the edges that `unwanted` picks, and says so.
template <class Unwanted>
void leave_out(const Reading& reading, std::vector<FrrEdge>& edges, Severity severity,
               std::string_view why, Unwanted unwanted) {
  if (const std::size_t count = std::erase_if(edges, unwanted); count > 0) {
    const std::string message = fmt::format("{} edges are left out: {}", count, why);
    severity == Severity::kNote ? reading.note(message) : reading.warn(message);
  }
}

void choose_edges(const Reading& reading, const Topology& topology, std::vector<FrrEdge>& edges) {
  std::map<std::string, std::string> owners;
  for (const FrrEdge& edge : edges) {
    owners[edge.local_address] = edge.arc.source();
  }
  for (FrrEdge& edge : edges) {
    if (edge.arc.target().empty() && !edge.remote_address.empty()) {
      edge.arc.set_target(owners[edge.remote_address]);
    }
  }
  leave_out(reading, edges, Severity::kWarning, "the router at one end is not in the dump",
            [&](const FrrEdge& edge) {
              return !topology.has_node(edge.arc.source()) || !topology.has_node(edge.arc.target());
            });
  std::set<std::pair<std::string, std::string>> seen;
  leave_out(reading, edges, Severity::kNote, "another area has them too", [&](const FrrEdge& edge) {
    return !edge.local_address.empty() &&
           !seen.emplace(edge.arc.source(), edge.local_address).second;
  });
  seen.clear();
  for (const FrrEdge& edge : edges) {
    if (!edge.ipv6) {
      seen.insert(edge.routers());
    }
  }
  leave_out(reading, edges, Severity::kNote,
            "they are IPv6, and taken to repeat the IPv4 edges between the same routers",
            [&](const FrrEdge& edge) { return edge.ipv6 && seen.contains(edge.routers()); });
}

}  // namespace

bool is_frr(const Document& document) {
  return is_json(document) && kind_of_json(document) == JsonKind::kFrr;
}

v1::Network read_frr(const Reading& reading) {
  const std::vector<Json> areas = parse_json_values(reading.document);
  try {
    Topology topology;
    std::vector<FrrEdge> edges;
    for (const Json& area : areas) {
      for_each_item(member(area, "ted"), "vertices", [&](const Json& vertex) {
        if (const std::string id = first_text(vertex, {"vertex-id"});
            !id.empty() && !topology.has_node(id)) {
          topology.add_node(id, first_text(vertex, {"name", "router-id", "router-id-v6"}));
        }
      });
      for_each_item(member(area, "ted"), "edges",
                    [&](const Json& edge) { edges.push_back(frr_edge(edge)); });
    }
    choose_edges(reading, topology, edges);
    reading.note(
        "max-link-bandwidth is the capacity, converted from bytes/s to Mbit/s; te-metric is the "
        "cost, or else metric");

    std::set<std::pair<std::string, std::string>> addresses;
    for (const FrrEdge& edge : edges) {
      addresses.emplace(edge.local_address, edge.remote_address);
    }
    for (FrrEdge& edge : edges) {
      const std::string source = topology.id_of("local-vertex-id", edge.arc.source());
      const std::string target = topology.id_of("remote-vertex-id", edge.arc.target());
      if (!edge.local_address.empty()) {
        edge.arc.set_id(fmt::format("{}>{}@{}", source, target, edge.local_address));
      }
      // Edges whose addresses do not match up are paired by their routers.
      if (!edge.remote_address.empty() &&
          addresses.contains({edge.remote_address, edge.local_address})) {
        edge.arc.set_link(fmt::format("{}-{}@{}", std::min(source, target),
                                      std::max(source, target),
                                      source < target ? edge.local_address : edge.remote_address));
      }
      topology.add_edge(std::move(edge.arc), Direction::kOneWay);
    }
    return std::move(topology).finish(reading);
  } catch (const InputError& error) {
    throw error.at(reading.document.name);
  }
}

}  // namespace fluxo::formats
