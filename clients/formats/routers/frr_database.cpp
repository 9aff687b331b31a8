#include "clients/formats/routers/frr_database.h"

#include <algorithm>
#include <map>

#include "clients/formats/routers/frr.h"
#include "clients/formats/routers/frr_sids.h"
#include "clients/formats/routers/frr_text.h"
#include "clients/formats/routers/frr_values.h"
#include "clients/formats/routers/subnet.h"
#include "clients/formats/text/numbers.h"

namespace fluxo::formats {
namespace {

constexpr Unit kMicroseconds{1, 1e3};

void read_groups(const Json& attributes, v1::Arc& arc) {
  std::set<std::size_t> groups;
  const auto add_word = [&](std::size_t first, std::uint32_t word) {
    for (std::size_t bit = 0; bit < kWordBits; ++bit) {
      if ((word >> bit & 1U) != 0) {
        groups.insert(first + bit);
      }
    }
  };
  if (const std::string text = text_in(attributes, "admin-group"); !text.empty()) {
    add_word(0, word_of("admin-group", text));
  }
  const Json& extended = member(attributes, "extAdminGroup");
  std::size_t words = 0;
  for_each_item(extended, "words", [&](const Json& word) {
    // No packet has room for more.
    constexpr std::size_t kMostWords = 64;
    if (words == kMostWords) {
      throw InputError(fmt::format("extAdminGroup may have at most {} words", kMostWords));
    }
    add_word(kWordBits * words++, word_of("a word", text_of("a word", word)));
  });
  for_each_item(extended, "bitPositions",
                [&](const Json& bit) { groups.insert(word_of("a bit", text_of("a bit", bit))); });
  for (const std::size_t group : groups) {
    arc.add_tags(fmt::format("{}{}", kAdminGroupPrefix, group));
  }
  for_each_item(attributes, "srlgs", [&](const Json& group) {
    arc.add_risk_groups(fmt::format(
        "{}{}", kSrlgPrefix, text_of("srlg", group.is_object() ? member(group, "srlg") : group)));
  });
}

// FRR prints the whole word of RFC 7471 and RFC 8570: 24 bits of delay, under a byte of flags.
void read_delay(const Json& attributes, Edge& edge) {
  constexpr std::uint32_t kDelayMask = 0x00FFFFFF;
  const std::string text = text_in(attributes, "delay");
  double delay = text.empty() ? 0 : parse_number("delay", text);
  if (delay < 0 || delay > kDelayMask) {
    const std::uint32_t word = word_of("delay", fmt::format("{:.0f}", delay));
    edge.anomalous_delay = word >> (kWordBits - 1) != 0;
    delay = word & kDelayMask;
  }
  edge.arc.set_delay_ms(kMicroseconds(delay));
}

void read_ends(const Json& json, const Json& attributes, Edge& edge) {
  edge.source_key = text_in(json, "local-vertex-id");
  edge.target_key = text_in(json, "remote-vertex-id");
  edge.local_address = known_in(attributes, "local-address");
  if (edge.local_address.empty()) {
    edge.local_address = known_in(attributes, "local-address-v6");
  }
  edge.remote_address =
      known_in(attributes, is_ipv6(edge.local_address) ? "remote-address-v6" : "remote-address");
  edge.local_identifier = known_in(attributes, "local-identifier");
  edge.remote_identifier = known_in(attributes, "remote-identifier");
  edge.interface = edge.local_address.empty() ? text_in(json, "edge-id") : edge.local_address;
  if (edge.interface.empty()) {
    edge.interface = edge.local_identifier;
  }
}

Edge frr_edge(const Json& json, bool ospf) {
  const Json& attributes = member(json, "edge-attributes");
  Edge edge;
  read_ends(json, attributes, edge);
  if (const std::optional<double> bytes = number_in(attributes, "max-link-bandwidth")) {
    edge.bandwidth = frr_bandwidth(*bytes);
    if (edge.bandwidth->capacity) {
      edge.arc.set_capacity(*edge.bandwidth->capacity);
    }
  }
  const std::optional<double> te_metric = number_in(attributes, "te-metric");
  if (const std::optional<double> cost = te_metric ? te_metric : number_in(json, "metric")) {
    edge.arc.set_cost(*cost);
  }
  if (const std::optional<double> metric = number_in(json, "metric"); te_metric && metric) {
    edge.arc.set_igp_metric(*metric);
  }
  edge.cut_metric = ospf;
  read_delay(attributes, edge);
  read_groups(attributes, edge.arc);
  read_adjacency_sid(json, ospf, edge);
  return edge;
}

// The vertex type "Pseudo" is no LAN, but a router at the end of an OSPF virtual link.
Router frr_router(const Json& vertex, bool ospf) {
  Router router{.key = text_in(vertex, "vertex-id"),
                .name = text_in(vertex, "name"),
                .router_id = known_in(vertex, "router-id")};
  const std::optional<std::uint64_t> key = whole_number(router.key);
  if (!ospf) {
    router.system_id = key ? fmt::format("{:04x}.{:04x}.{:04x}", *key >> 32U, *key >> 16U & 0xFFFFU,
                                         *key & 0xFFFFU)
                           : router.key;
  } else if (key && router.router_id.empty()) {
    router.router_id = fmt::format("{}.{}.{}.{}", *key >> 24U, *key >> 16U & 0xFFU,
                                   *key >> 8U & 0xFFU, *key & 0xFFU);
  }
  const std::string ipv6 = known_in(vertex, "router-id-v6");
  if (router.router_id.empty()) {
    router.router_id = ipv6;
  }
  router.ids = {router.router_id, ipv6, router.system_id};
  router.ids.erase("");
  const Json& segment_routing = member(vertex, "segment-routing");
  router.first_label = word_in(segment_routing, "srgb-lower");
  router.max_segments = word_in(segment_routing, "msd");
  return router;
}

// IS-IS lists an interface's subnet under the interface's own address, and so any summary that
// covers it. OSPF lists only addresses, with all their bits.
void add_subnets(const Json& ted, std::size_t number, Database& database) {
  std::map<std::string, std::size_t> lengths;
  std::set<std::string> heard;
  for_each_item(ted, "subnets", [&](const Json& subnet) {
    heard.insert(text_in(subnet, "vertex-id"));
    const std::string id = text_in(subnet, "subnet-id");
    const std::string address = id.substr(0, id.find('/'));
    const std::size_t length = whole_number(id.substr(id.find('/') + 1)).value_or(0);
    if (length < (is_ipv6(address) ? kLongestPrefix : kWordBits)) {
      lengths[address] = std::max(lengths[address], length);
    }
  });
  std::map<std::string, std::set<std::string>> addresses;
  for (Edge& edge : database.edges) {
    heard.insert(edge.source_key);
    edge.databases = {number};
    if (!edge.local_address.empty()) {
      edge.prefix_length = lengths[edge.local_address];
      addresses[edge.source_key].insert(edge.local_address);
    }
  }
  for (Router& router : database.routers) {
    router.addresses = std::move(addresses[router.key]);
    if (heard.contains(router.key)) {
      router.heard_in = {number};
    }
  }
}

Database frr_database(const Json& ted, std::size_t number) {
  Database database{.ospf = text_in(ted, "name").starts_with("OSPF")};
  for_each_item(ted, "vertices", [&](const Json& vertex) {
    if (!is_withdrawn(vertex) && !text_in(vertex, "vertex-id").empty()) {
      database.ospf = database.ospf || text_in(vertex, "origin").starts_with("OSPF");
      database.routers.push_back(frr_router(vertex, database.ospf));
    }
  });
  for_each_item(ted, "edges", [&](const Json& edge) {
    if (!is_withdrawn(edge)) {
      database.edges.push_back(frr_edge(edge, database.ospf));
    }
  });
  add_subnets(ted, number, database);
  read_node_sids(ted, database);
  return database;
}

}  // namespace

void read_frr_databases(const Reading& reading, std::vector<Database>& databases) {
  const std::vector<Json> objects = frr_objects(reading);
  const std::size_t first = databases.size();
  try {
    for (const Json& object : objects) {
      if (object.contains("ted")) {
        databases.push_back(frr_database(member(object, "ted"), databases.size()));
      } else if (object.contains("vertex-id") || object.contains("edge-attributes")) {
        throw InputError("it has pieces of a database whose start is cut off; dump it again");
      }
    }
  } catch (const InputError& error) {
    throw error.at(reading.document.name);
  }
  if (std::all_of(databases.begin() + static_cast<std::ptrdiff_t>(first), databases.end(),
                  [](const Database& database) { return database.edges.empty(); })) {
    reading.warn("it has no edges");
  }
}

}  // namespace fluxo::formats
