#include <algorithm>

#include "clients/connect/bgp_ls/table/area.h"
#include "solver/model/input_error.h"
#include "solver/model/limits.h"
#include "solver/model/segments.h"

namespace fluxo::connect::bgp {
namespace {

const Attribute& no_attribute() {
  static const Attribute none;
  return none;
}

std::string dotted(std::uint64_t id) {
  return fmt::format("{}.{}.{}.{}", id >> 24U, id >> 16U & 0xFFU, id >> 8U & 0xFFU, id & 0xFFU);
}

// The first IPv4 address becomes the router id, or else the first IPv6 one.
void add_ids(const std::vector<std::string>& ids, formats::Router& router) {
  for (const std::string& id : ids) {
    const bool better =
        router.router_id.empty() ||
        (router.router_id.find(':') != std::string::npos && id.find(':') == std::string::npos);
    if (better) {
      router.router_id = id;
    }
    router.ids.insert(id);
  }
}

void add_igp_id(Protocol protocol, std::uint64_t id, formats::Router& router) {
  router.key = std::to_string(id);
  if (is_isis(protocol)) {
    router.system_id =
        fmt::format("{:04x}.{:04x}.{:04x}", id >> 32U, id >> 16U & 0xFFFFU, id & 0xFFFFU);
    router.ids.insert(router.system_id);
  } else {
    add_ids({dotted(id)}, router);
  }
}

// A link's own limit outranks its node's. A path may leave by any link, so the lowest counts.
void add_depths(const Area& area, AreaRouters& routers, Remarks& remarks) {
  std::map<std::uint64_t, std::uint32_t> lowest;
  for (const Route* link : area.links) {
    if (const IgpId& id = link->nlri.local.id; !id.lan) {
      const std::optional<std::uint8_t> own = attribute_of(*link).depth;
      if (const auto depth = own ? own : routers.at(id.router).attribute->depth) {
        std::uint32_t& least = lowest.try_emplace(id.router, *depth).first->second;
        least = std::min<std::uint32_t>(least, *depth);
      }
    }
  }
  for (auto& [id, found] : routers) {
    if (!lowest.contains(id) && !found.attribute->depth) {
      continue;
    }
    const std::uint32_t depth = lowest.contains(id) ? lowest[id] : *found.attribute->depth;
    // To the daemon 0 is no limit, and the IGP's own route is a list of 1.
    found.router.max_segments = std::clamp(depth, 1U, kMostSegments);
    if (depth == 0) {
      remarks.add("its depth limit is 0, and counts as 1", "router " + quote(found.router.label()));
    }
  }
}

// Whether the router speaks for itself, of one address. Not so if it passes on what it has from
// another level or area, or if it is a mapping server. A SID that is no index is valid only on the
// router itself.
bool is_own_host(const Route& prefix, const Sid& sid) {
  constexpr std::uint8_t kIsisPassedOn = 0x80;
  constexpr std::uint8_t kOspfMapped = 0x20;
  constexpr std::uint8_t kOspfIntraArea = 1;
  const Nlri& nlri = prefix.nlri;
  const std::size_t size = nlri.type == NlriType::kIpv6Prefix ? kIpv6Size : kIpv4Size;
  return nlri.prefix_length == 8 * size && !nlri.local.id.lan && sid.algorithm == 0 &&
         !sid.is_label && nlri.ospf_route_type <= kOspfIntraArea &&
         (sid.flags & (is_isis(nlri.protocol) ? kIsisPassedOn : kOspfMapped)) == 0;
}

bool has_node_flag(const Route& prefix, const Sid& sid) {
  constexpr std::uint8_t kNodeFlag = 0x40;
  constexpr std::uint8_t kOspf3NodeFlag = 0x20;
  const Protocol protocol = prefix.nlri.protocol;
  const std::uint8_t flags = is_isis(protocol) ? sid.flags : attribute_of(prefix).prefix_flags;
  return (flags & (protocol == Protocol::kOspf3 ? kOspf3NodeFlag : kNodeFlag)) != 0;
}

}  // namespace

const Attribute& attribute_of(const Route& route) {
  return route.attribute ? *route.attribute : no_attribute();
}

std::uint32_t label_of(const Sid& sid, const AreaRouter& router) {
  std::uint32_t label = sid.is_label ? sid.value : 0;
  std::uint32_t index = sid.value;
  for (const LabelRange& range : router.attribute->label_ranges) {
    if (!sid.is_label && index < range.size) {
      label = range.first + index;
      break;
    }
    index -= range.size;
  }
  return label >= kLeastLabel && label <= kGreatestLabel ? label : 0;
}

AreaRouters routers_of(const Area& area, Remarks& remarks) {
  AreaRouters routers;
  const auto add = [&](const IgpId& id, const std::vector<std::string>& ids) {
    if (!id.lan) {
      AreaRouter& found =
          routers.try_emplace(id.router, AreaRouter{{}, &no_attribute()}).first->second;
      add_ids(ids, found.router);
    }
  };
  for (const Route* node : area.nodes) {
    add(node->nlri.local.id, attribute_of(*node).router_ids);
    if (!node->nlri.local.id.lan && node->attribute) {
      routers.at(node->nlri.local.id.router).attribute = node->attribute.get();
    }
  }
  for (const Route* link : area.links) {
    add(link->nlri.local.id, attribute_of(*link).router_ids);
    add(link->nlri.remote.id, attribute_of(*link).remote_router_ids);
  }
  for (auto& [id, found] : routers) {
    const Attribute& node = *found.attribute;
    add_igp_id(area.protocol, id, found.router);
    found.router.name = printable(node.name.substr(0, node.name.find('\0')));
    found.router.first_label = node.label_ranges.empty() ? 0 : node.label_ranges.front().first;
  }
  add_depths(area, routers, remarks);
  return routers;
}

void add_node_sids(const Area& area, AreaRouters& routers) {
  // Traffic to an address that several routers have goes to the nearest of them.
  std::map<std::string_view, std::set<std::uint64_t>> owners;
  std::vector<std::pair<const Route*, Sid>> candidates;
  for (const Route* prefix : area.prefixes) {
    for (const Sid& sid : attribute_of(*prefix).prefix_sids) {
      if (is_own_host(*prefix, sid)) {
        owners[prefix->nlri.prefix].insert(prefix->nlri.local.id.router);
        candidates.emplace_back(prefix, sid);
      }
    }
  }
  for (const auto& [prefix, sid] : candidates) {
    const auto found = routers.find(prefix->nlri.local.id.router);
    if (found == routers.end() || owners[prefix->nlri.prefix].size() > 1) {
      continue;
    }
    formats::Router& router = found->second.router;
    const std::uint32_t label = label_of(sid, found->second);
    // A reflector may drop the TLV that has OSPF's node flag.
    if (label != 0 && (prefix->nlri.prefix == router.router_id ||
                       (router.node_sid == 0 && has_node_flag(*prefix, sid)))) {
      router.node_sid = label;
    }
  }
}

}  // namespace fluxo::connect::bgp
