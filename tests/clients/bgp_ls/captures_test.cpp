// Updates from real routers, against the values that others' decoders give for them.

#include <cstdlib>
#include <filesystem>
#include <fstream>

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "clients/connect/bgp_ls/table/databases.h"
#include "clients/connect/bgp_ls/wire/message.h"

namespace fluxo::connect::bgp {
namespace {

using Json = nlohmann::json;
using testing::ElementsAre;
using testing::IsEmpty;
using testing::UnorderedElementsAre;

void append_hex(std::string text, Bytes& bytes) {
  std::erase_if(text, [](char c) { return c == ' ' || c == '\r'; });
  for (std::size_t i = 0; i < text.size(); i += 2) {
    bytes.push_back(static_cast<std::uint8_t>(std::stoul(text.substr(i, 2), nullptr, 16)));
  }
}

class BgpCaptures : public testing::Test {
 protected:
  void SetUp() override {
    const char* given = secure_getenv("FLUXO_DATA");
    folder = std::filesystem::path(given == nullptr ? FLUXO_DATA : given) / "routers/bgp-ls";
    if (!std::filesystem::is_directory(folder)) {
      GTEST_SKIP() << "FLUXO_DATA does not name the routers' captures";
    }
  }

  std::filesystem::path folder;
};

std::string quad(std::uint64_t id) {
  return fmt::format("{}.{}.{}.{}", id >> 24U, id >> 16U & 0xFFU, id >> 8U & 0xFFU, id & 0xFFU);
}

// ExaBGP lists a node's fields one by one, and leaves out those that are absent.
void expect_node(const Json& list, const NodeDescriptor& node, Protocol protocol) {
  Json stated{{"autonomous-system", 0}, {"bgp-ls-identifier", "0"}, {"ospf-area-id", "0.0.0.0"}};
  for (const Json& field : list) {
    stated.update(field);
  }
  Json read{{"autonomous-system", node.as},
            {"bgp-ls-identifier", std::to_string(node.bgp_ls_id)},
            {"ospf-area-id", quad(node.ospf_area)},
            {"router-id",
             is_isis(protocol) ? fmt::format("{:012x}", node.id.router) : quad(node.id.router)}};
  if (node.id.lan && is_isis(protocol)) {
    read["router-id"] = fmt::format("{:012x}{:02x}", node.id.router, *node.id.lan);
    read["psn"] = std::to_string(*node.id.lan);
  } else if (node.id.lan) {
    read["designated-router-id"] = quad(*node.id.lan);
  }
  EXPECT_EQ(read, stated);
}

Json list_if(bool present, const Json& item) {
  return present ? Json::array({item}) : Json::array();
}

void expect_nlri(Json stated, const Nlri& nlri) {
  const std::array<const char*, 5> types{"", "bgpls-node", "bgpls-link", "bgpls-prefix-v4", ""};
  Json read{{"ls-nlri-type", types.at(static_cast<std::size_t>(nlri.type))},
            {"l3-routing-topology", nlri.instance},
            {"protocol-id", static_cast<int>(nlri.protocol)}};
  const bool link = nlri.type == NlriType::kLink;
  expect_node(stated[link ? "local-node-descriptors" : "node-descriptors"], nlri.local,
              nlri.protocol);
  if (link) {
    expect_node(stated["remote-node-descriptors"], nlri.remote, nlri.protocol);
    read["interface-addresses"] = list_if(!nlri.local_address.empty(), nlri.local_address);
    read["neighbor-addresses"] = list_if(!nlri.remote_address.empty(), nlri.remote_address);
    read["multi-topology-ids"] = list_if(nlri.topology != 0, nlri.topology);
    read["link-identifiers"] =
        list_if(nlri.link_ids.local != 0,
                {{"link-local-id", nlri.link_ids.local}, {"link-remote-id", nlri.link_ids.remote}});
  } else if (nlri.type != NlriType::kNode) {
    read["ip-reachability-tlv"] = read["ip-reach-prefix"] =
        fmt::format("{}/{}", nlri.prefix, nlri.prefix_length);
  }
  for (const char* key :
       {"node-descriptors", "local-node-descriptors", "remote-node-descriptors", "nexthop"}) {
    stated.erase(key);
  }
  EXPECT_EQ(read, stated);
}

// In ExaBGP's form, with only what is there.
Json values_of(const Attribute& attribute) {
  Json read = Json::object();
  const auto add = [&](const char* key, bool present, const Json& value) {
    if (present) {
      read[key] = value;
    }
  };
  const auto add_number = [&](const char* key, const auto& number) {
    add(key, number.has_value(), number.value_or(0));
  };
  add_number("igp-metric", attribute.igp_metric);
  add_number("te-metric", attribute.te_metric);
  add_number("admin-group-mask", attribute.admin_groups);
  add_number("maximum-link-bandwidth", attribute.bytes_per_second);
  add("node-name", !attribute.name.empty(), attribute.name);
  add("local-router-ids", !attribute.router_ids.empty(), attribute.router_ids);
  add("remote-router-ids", !attribute.remote_router_ids.empty(), attribute.remote_router_ids);
  add("link-local-remote-identifiers", attribute.link_ids.local != 0,
      {{"local-id", attribute.link_ids.local}, {"remote-id", attribute.link_ids.remote}});
  add("unidirectional-link-delay", attribute.delay.has_value(),
      {{"delay-us", attribute.delay.value_or(0)}, {"anomalous", attribute.anomalous_delay}});
  add("generic-lsid-266", attribute.depth.has_value(),
      Json::array({fmt::format("0x01{:02X}", attribute.depth.value_or(0))}));
  for (const LabelRange& range : attribute.label_ranges) {
    read["sids"].push_back({range.size, range.first});
  }
  for (const Sid& sid : attribute.adjacency_sids) {
    Json flags{{"RSV", sid.flags & 3U}};
    unsigned bit = 8;
    for (const char* name : {"F", "B", "V", "L", "S", "P"}) {
      flags[name] = sid.flags >> --bit & 1U;
    }
    read["sr-adjs"].push_back({{"flags", flags},
                               {"sids", list_if(sid.is_label, sid.value)},
                               {"weight", 0},
                               {"undecoded-sids", Json::array()}});
  }
  return read;
}

void expect_attribute(Json stated, const Attribute& attribute) {
  EXPECT_EQ(attribute.overloaded, stated.value("/node-flags/O"_json_pointer, 0) == 1);
  EXPECT_EQ(attribute.least_delay.value_or(0),
            stated.value("/minmax-unidirectional-link-delay/min-delay-us"_json_pointer, 0U));
  // Those two, and what Fluxo has no use for. Capture 6 has its TLV 1122 for Flex-Algo alone.
  for (const char* key :
       {"node-flags", "minmax-unidirectional-link-delay", "unidirectional-delay-variation",
        "maximum-reservable-link-bandwidth", "unreserved-bandwidth", "area-ids", "prefix-metric",
        "sr-prefix-attribute-flags", "sr-capability-flags", "sr-algorithms", "srv6-endx",
        "srv6-lan-endx-isis", "generic-lsid-1036", "generic-lsid-1122"}) {
    stated.erase(key);
  }
  EXPECT_EQ(values_of(attribute), stated);
}

TEST_F(BgpCaptures, ExabgpsUpdatesHaveTheirStatedValues) {
  for (int number = 2; number <= 10; ++number) {
    SCOPED_TRACE(number);
    std::ifstream file(folder / fmt::format("exabgp/bgp-ls-{}", number));
    std::string hex;
    std::getline(std::getline(file, hex), hex);
    Bytes bytes;
    append_hex(hex, bytes);
    // Some lack their header.
    ByteView body = bytes;
    if (bytes.at(0) == 0xFF) {
      body = take_message(body).value().body;
    }
    const Update update = read_update(body);
    const Json stated = Json::parse(file)["neighbor"]["message"]["update"];
    ASSERT_EQ(update.announced.size(), 1U);
    ASSERT_TRUE(update.attribute);
    expect_nlri(stated["announce"]["bgp-ls bgp-ls"].front().at(0), update.announced[0].second);
    expect_attribute(stated["attribute"]["bgp-ls"], *update.attribute);
  }
}

// It dates from before the RFC: its attribute has the code 99, its system ids have seven bytes and
// its TE metrics three. The capture states no values, so these were read from its bytes.
TEST_F(BgpCaptures, OpenDaylightsSessionGivesItsNetwork) {
  std::ifstream file(folder / "opendaylight/bgp_hex.txt");
  Bytes bytes;
  for (std::string line; std::getline(file, line);) {
    append_hex(line.starts_with("Received") ? "" : line, bytes);
  }
  ByteView stream = bytes;
  const Open open = read_open(take_message(stream).value().body, {.as = 72}, 72);
  EXPECT_EQ(open.hold_time, 180);
  EXPECT_EQ(quad(open.identifier), "40.40.40.40");
  Table table(1, 100);
  while (!stream.empty()) {
    const Update update = read_update(take_message(stream).value().body);
    EXPECT_THAT(update.bad_nlris, IsEmpty());
    EXPECT_EQ(update.attribute == nullptr, update.announced.empty());
    table.apply(0, update);
  }
  table.complete(0);
  const Databases databases = databases_of(table.routes());
  EXPECT_THAT(databases.warnings, IsEmpty());
  ASSERT_EQ(databases.areas.size(), 1U);

  std::vector<std::string> routers;
  for (const formats::Router& router : databases.areas[0].routers) {
    routers.push_back(fmt::format("{} {} {}", router.system_id, router.router_id, router.name));
  }
  EXPECT_THAT(routers,
              ElementsAre("0000.0000.0039 39.39.39.39 ", "0000.0000.0040 40.40.40.40 12K-1",
                          "0000.0000.0041 41.41.41.41 12K-2", "0000.0000.0042 42.42.42.42 Of-9k-02",
                          "0000.0000.0043 43.43.43.43 Of-9k-03"));
  std::vector<std::string> ends;
  for (const formats::Edge& edge : databases.areas[0].edges) {
    ends.push_back(edge.local_address + ">" + edge.remote_address);
    EXPECT_EQ(edge.arc.ShortDebugString(), "capacity: 10 cost: 0 igp_metric: 10");
  }
  EXPECT_THAT(ends,
              UnorderedElementsAre("195.20.160.40>195.20.160.39", "197.20.160.40>197.20.160.42",
                                   "199.20.160.40>199.20.160.41", "201.20.160.40>201.20.160.43",
                                   "203.20.160.40>203.20.160.39", "196.20.160.41>196.20.160.39",
                                   "199.20.160.41>199.20.160.40", "200.20.160.41>200.20.160.43",
                                   "202.20.160.41>202.20.160.42", "204.20.160.41>204.20.160.39",
                                   "198.20.160.43>198.20.160.42", "200.20.160.43>200.20.160.41",
                                   "201.20.160.43>201.20.160.40"));
}

}  // namespace
}  // namespace fluxo::connect::bgp
