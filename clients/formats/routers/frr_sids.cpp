#include "clients/formats/routers/frr_sids.h"

#include <algorithm>
#include <map>

#include "clients/formats/routers/frr_values.h"
#include "clients/formats/routers/subnet.h"
#include "solver/model/limits.h"

namespace fluxo::formats {
namespace {

// The flags of RFC 8667 for IS-IS, and of RFC 8665 for OSPF.
struct AdjacencyFlags {
  std::uint32_t ipv6;
  std::uint32_t backup;
  std::uint32_t label;
  std::uint32_t set;
};
constexpr AdjacencyFlags kIsisAdjacency{.ipv6 = 0x80, .backup = 0x40, .label = 0x20, .set = 0x08};
constexpr AdjacencyFlags kOspfAdjacency{.ipv6 = 0, .backup = 0x80, .label = 0x40, .set = 0x10};
// Of a prefix's SID. Only IS-IS has the first two there.
constexpr std::uint32_t kFromAnotherLevel = 0x80;
constexpr std::uint32_t kOfTheNode = 0x40;
constexpr std::uint32_t kLocalLabel = 0x08 | 0x04;

struct PrefixSids {
  // By vertex, the index of each address that is its alone.
  std::map<std::string, std::map<std::string, std::uint32_t>> of_nodes;
  // Those of anycast addresses and other prefixes.
  std::set<std::uint32_t> others;
};

// FRR leaves out OSPF's flag for a node's own address, so there only the router id is sure to be.
PrefixSids prefix_sids(const Json& ted, const Database& database) {
  std::map<std::string_view, std::string_view> router_ids;
  for (const Router& router : database.routers) {
    router_ids.emplace(router.key, router.router_id);
  }
  PrefixSids sids;
  for_each_item(ted, "subnets", [&](const Json& subnet) {
    const Json& sid = member(subnet, "segment-routing");
    const std::uint32_t flags = word_in(sid, "flags");
    if (is_withdrawn(subnet) || member(sid, "pref-sid").is_null() ||
        (flags & (kLocalLabel | kFromAnotherLevel)) != 0) {
      return;
    }
    const std::string vertex = text_in(subnet, "vertex-id");
    const std::string prefix = text_in(subnet, "subnet-id");
    const std::string address = prefix.substr(0, prefix.find('/'));
    const bool own = database.ospf ? address == router_ids[vertex] : (flags & kOfTheNode) != 0;
    // Any other algorithm than 0 takes other paths than the IGP's shortest.
    if (own && !is_ipv6(address) && prefix.ends_with("/32") && word_in(sid, "algo") == 0) {
      sids.of_nodes[vertex].emplace(address, word_in(sid, "pref-sid"));
    } else {
      sids.others.insert(word_in(sid, "pref-sid"));
    }
  });
  return sids;
}

// A router has no label for an index beyond its block.
std::uint32_t smallest_block(const Json& ted) {
  std::uint32_t smallest = kGreatestLabel;
  for_each_item(ted, "vertices", [&](const Json& vertex) {
    const std::uint32_t size = word_in(member(vertex, "segment-routing"), "srgb-size");
    smallest = size == 0 || is_withdrawn(vertex) ? smallest : std::min(smallest, size);
  });
  return smallest;
}

}  // namespace

void read_adjacency_sid(const Json& json, bool ospf, Edge& edge) {
  const AdjacencyFlags& flag = ospf ? kOspfAdjacency : kIsisAdjacency;
  for_each_item(json, "segment-routing", [&](const Json& sid) {
    if ((word_in(sid, "flags") & (flag.ipv6 | flag.backup | flag.label | flag.set)) == flag.label) {
      edge.arc.set_adjacency_sid(word_in(sid, "adj-sid"));
    }
  });
}

void read_node_sids(const Json& ted, Database& database) {
  const PrefixSids sids = prefix_sids(ted, database);
  const std::uint32_t block = smallest_block(ted);
  for (Router& router : database.routers) {
    const auto own = sids.of_nodes.find(router.key);
    if (own == sids.of_nodes.end() || router.first_label == 0) {
      continue;
    }
    const auto of_id = own->second.find(router.router_id);
    const std::uint32_t index = (of_id == own->second.end() ? own->second.begin() : of_id)->second;
    router.unusable_sid =
        index >= block || router.first_label > kGreatestLabel || sids.others.contains(index);
    router.node_sid = router.unusable_sid ? 0 : router.first_label + index;
  }
}

}  // namespace fluxo::formats
