#include <algorithm>
#include <set>

#include "clients/connect/bgp_ls/table/area.h"
#include "clients/formats/routers/frr.h"
#include "clients/formats/routers/subnet.h"
#include "solver/model/input_error.h"

namespace fluxo::connect::bgp {
namespace {

// The IGP crosses an overloaded router only if it must. The same is true of one whose links all
// have this added, which is more than any one metric. Its own paths do not change by it.
constexpr double kOverloadMetric = 1U << 24U;

// A link's route, with the far end that it leads to.
struct HalfLink {
  const Route* route = nullptr;
  std::uint64_t target = 0;
  std::string local_address;
  std::string remote_address;
  LinkIds ids;

  std::uint64_t source() const { return route->nlri.local.id.router; }
};

HalfLink half_link(const Route& route) {
  const Nlri& nlri = route.nlri;
  return {&route, nlri.remote.id.router, nlri.local_address, nlri.remote_address,
          nlri.link_ids.local != 0 ? nlri.link_ids : attribute_of(route).link_ids};
}

std::string subject(const HalfLink& link, const AreaRouters& routers) {
  const std::string router = "the link of " + quote(routers.at(link.source()).router.label());
  if (!link.local_address.empty()) {
    return fmt::format("{} at {}", router, link.local_address);
  }
  return link.ids.local == 0 ? router : fmt::format("{} at interface {}", router, link.ids.local);
}

// A router is on a LAN if each reports the other. From the LAN onwards, the metric is 0.
void add_lan_links(const Area& area, const AreaRouters& routers, std::vector<HalfLink>& links,
                   Remarks& remarks) {
  std::set<std::pair<IgpId, IgpId>> listed;
  for (const Route* link : area.links) {
    listed.emplace(link->nlri.local.id, link->nlri.remote.id);
  }
  std::map<IgpId, std::map<std::uint64_t, HalfLink>> lans;
  for (const Route* link : area.links) {
    const IgpId& router = link->nlri.local.id;
    if (const IgpId& lan = link->nlri.remote.id;
        lan.lan && !router.lan && listed.contains({lan, router})) {
      lans[lan].emplace(router.router, half_link(*link));
    }
  }
  for (const auto& [lan, members] : lans) {
    const HalfLink& first = members.begin()->second;
    const HalfLink& last = members.rbegin()->second;
    if (members.size() == 2) {
      for (const auto& [own, other] : {std::tie(first, last), std::tie(last, first)}) {
        links.push_back({own.route,
                         other.source(),
                         own.local_address,
                         other.local_address,
                         {own.ids.local, other.ids.local}});
      }
    } else if (members.size() > 2) {
      remarks.add(
          "its LAN is left out, since more than two routers share it, and the IGP's loads are "
          "predicted without it; use point-to-point links",
          subject(first, routers));
    }
  }
}

// One interface can come once for each family of addresses. IPv4 is preferred, then IPv6.
void drop_repeats(std::vector<HalfLink>& links) {
  std::ranges::stable_sort(links, {}, [](const HalfLink& link) {
    return std::pair(link.local_address.empty(), formats::is_ipv6(link.local_address));
  });
  std::set<std::tuple<std::uint64_t, std::uint64_t, std::uint32_t, std::string>> seen;
  std::erase_if(links, [&](const HalfLink& link) {
    const std::string address = link.ids.local == 0 ? link.local_address : "";
    return !seen.emplace(link.source(), link.target, link.ids.local, address).second;
  });
}

// An unnumbered interface may show an address that it borrows, which does not tell it from others.
void drop_borrowed_addresses(const AreaRouters& routers, std::vector<HalfLink>& links) {
  std::map<std::pair<std::uint64_t, std::string>, std::size_t> uses;
  for (const HalfLink& link : links) {
    ++uses[{link.source(), link.local_address}];
  }
  const auto borrowed = [&](std::uint64_t router, const std::string& address) {
    return routers.at(router).router.ids.contains(address) || uses[{router, address}] > 1;
  };
  for (HalfLink& link : links) {
    if (borrowed(link.source(), link.local_address)) {
      link.local_address.clear();
    }
    if (borrowed(link.target, link.remote_address)) {
      link.remote_address.clear();
    }
  }
}

// Of those that force this one link, it prefers one that outlasts a restart, and then one that does
// not detour around a failure.
std::uint32_t adjacency_label(const HalfLink& link, const AreaRouter& router) {
  // IS-IS has OSPF's flags one bit lower, under a flag for IPv6.
  constexpr unsigned kIpv6 = 0x100;
  constexpr unsigned kBackup = 0x80;
  constexpr unsigned kGroup = 0x10;
  constexpr unsigned kPersistent = 0x08;
  const Nlri& nlri = link.route->nlri;
  const bool ipv4 = nlri.topology == 0 && !formats::is_ipv6(nlri.local_address);
  std::set<std::tuple<bool, bool, std::uint32_t>> ranked;
  for (const Sid& sid : attribute_of(*link.route).adjacency_sids) {
    const unsigned flags = is_isis(nlri.protocol) ? sid.flags * 2U : sid.flags;
    const std::uint32_t label = label_of(sid, router);
    // On a LAN, a SID that names no neighbour leads to the designated router.
    if (label != 0 && sid.neighbour.value_or(nlri.remote.id.router) == link.target &&
        (flags & kGroup) == 0 && !(ipv4 && (flags & kIpv6) != 0)) {
      ranked.emplace((flags & kPersistent) == 0, (flags & kBackup) != 0, label);
    }
  }
  return ranked.empty() ? 0 : std::get<2>(*ranked.begin());
}

void add_groups(const Attribute& attribute, v1::Arc& arc) {
  constexpr std::size_t kWordBits = 32;
  std::vector<std::uint32_t> words = attribute.extended_admin_groups;
  if (attribute.admin_groups) {
    words.resize(std::max<std::size_t>(words.size(), 1));
    words.front() = *attribute.admin_groups;
  }
  for (std::size_t group = 0; group < kWordBits * words.size(); ++group) {
    if ((words[group / kWordBits] >> group % kWordBits & 1U) != 0) {
      arc.add_tags(fmt::format("{}{}", formats::kAdminGroupPrefix, group));
    }
  }
  for (const std::uint32_t group :
       std::set(attribute.risk_groups.begin(), attribute.risk_groups.end())) {
    arc.add_risk_groups(fmt::format("{}{}", formats::kSrlgPrefix, group));
  }
}

void add_values(const Attribute& attribute, bool overloaded, formats::Edge& edge) {
  // Routers write 0 for a speed that they do not know. The upper limit is far above any link's.
  constexpr float kMostBytesPerSecond = 1e18F;
  constexpr double kMicrosecondsPerMillisecond = 1e3;
  if (const float bytes = attribute.bytes_per_second.value_or(0);
      bytes >= 1 && bytes <= kMostBytesPerSecond) {
    edge.arc.set_capacity(formats::capacity_of(bytes));
  }
  if (const auto cost = attribute.te_metric ? attribute.te_metric : attribute.igp_metric) {
    edge.arc.set_cost(*cost);
  }
  if (attribute.igp_metric && (attribute.te_metric || overloaded)) {
    edge.arc.set_igp_metric(std::max(*attribute.igp_metric, 1U) +
                            (overloaded ? kOverloadMetric : 0));
  }
  edge.arc.set_delay_ms(attribute.delay.value_or(attribute.least_delay.value_or(0)) /
                        kMicrosecondsPerMillisecond);
  edge.anomalous_delay = attribute.anomalous_delay;
  add_groups(attribute, edge.arc);
}

formats::Edge edge_of(const HalfLink& link, const AreaRouters& routers) {
  const auto text = [](std::uint32_t id) { return id == 0 ? "" : std::to_string(id); };
  const AreaRouter& source = routers.at(link.source());
  formats::Edge edge{.source_key = source.router.key,
                     .target_key = routers.at(link.target).router.key,
                     .local_address = link.local_address,
                     .remote_address = link.remote_address,
                     .local_identifier = text(link.ids.local),
                     .remote_identifier = text(link.ids.remote)};
  edge.interface = edge.local_address.empty() ? edge.local_identifier : edge.local_address;
  add_values(attribute_of(*link.route), source.attribute->overloaded, edge);
  if (const std::uint32_t label = adjacency_label(link, source); label != 0) {
    edge.arc.set_adjacency_sid(label);
  }
  return edge;
}

}  // namespace

std::vector<formats::Edge> edges_of(const Area& area, const AreaRouters& routers,
                                    Remarks& remarks) {
  std::vector<HalfLink> links;
  for (const Route* link : area.links) {
    if (!link->nlri.local.id.lan && !link->nlri.remote.id.lan) {
      links.push_back(half_link(*link));
    }
  }
  add_lan_links(area, routers, links, remarks);
  drop_repeats(links);
  drop_borrowed_addresses(routers, links);
  std::vector<formats::Edge> edges;
  for (const HalfLink& link : links) {
    edges.push_back(edge_of(link, routers));
    if (!link.route->attribute) {
      remarks.add("it has no attribute that can be read, so the daemon's values stay",
                  subject(link, routers));
    }
  }
  return edges;
}

}  // namespace fluxo::connect::bgp
