#include "clients/connect/bgp_ls/table/databases.h"

#include <algorithm>

#include "clients/connect/bgp_ls/table/area.h"
#include "solver/model/input_error.h"

namespace fluxo::connect::bgp {
namespace {

// Other topologies, and OSPFv3 beside another IGP, repeat links with nothing to know them by. So
// only the lowest plane is read, which is the default topology wherever that has links.
using Plane = std::pair<bool, std::uint16_t>;

Plane plane_of(const Nlri& nlri) {
  return {nlri.protocol == Protocol::kOspf3, nlri.topology};
}

// A LAN lists its routers once for all topologies.
bool is_routers_link(const Nlri& nlri) {
  return is_igp_link(nlri) && !nlri.local.id.lan;
}

std::map<AreaKey, Area> areas_of(std::span<const Route* const> routes, Remarks& remarks) {
  Plane plane{true, UINT16_MAX};
  for (const Route* route : routes) {
    plane = is_routers_link(route->nlri) ? std::min(plane, plane_of(route->nlri)) : plane;
  }
  std::map<AreaKey, Area> areas;
  for (const Route* route : routes) {
    const Nlri& nlri = route->nlri;
    Area& area = areas[area_of(nlri)];
    area.protocol = nlri.protocol;
    if (nlri.type == NlriType::kNode) {
      area.nodes.push_back(route);
    } else if (nlri.type != NlriType::kLink) {
      if (plane_of(nlri) == plane) {
        area.prefixes.push_back(route);
      }
    } else if (!is_igp(nlri.protocol)) {
      remarks.add("left out, since only IS-IS and OSPF are read",
                  fmt::format("a link of protocol {}", static_cast<int>(nlri.protocol)));
    } else if (nlri.local.id.lan || plane_of(nlri) == plane) {
      area.links.push_back(route);
    } else {
      remarks.add("left out, since only one topology is read",
                  fmt::format("a link of {}topology {}",
                              nlri.protocol == Protocol::kOspf3 ? "OSPFv3's " : "", nlri.topology));
    }
  }
  std::erase_if(areas, [](const auto& entry) {
    return std::ranges::none_of(entry.second.links,
                                [](const Route* link) { return is_routers_link(link->nlri); });
  });
  return areas;
}

// All databases count as one view. As several, they would fail a link of which a second exporting
// router has so far sent only one half.
constexpr std::size_t kOnlyView = 0;

void mark_heard(const std::vector<const Route*>& routes, AreaRouters& routers) {
  for (const Route* route : routes) {
    if (const IgpId& id = route->nlri.local.id; !id.lan) {
      routers.at(id.router).router.heard_in = {kOnlyView};
    }
  }
}

formats::Database database_of(const Area& area, Remarks& remarks) {
  AreaRouters routers = routers_of(area, remarks);
  mark_heard(area.nodes, routers);
  mark_heard(area.links, routers);
  add_node_sids(area, routers);
  formats::Database database{.ospf = !is_isis(area.protocol),
                             .edges = edges_of(area, routers, remarks)};
  std::map<std::string_view, std::set<std::string>> addresses;
  for (formats::Edge& edge : database.edges) {
    edge.databases = {kOnlyView};
    if (!edge.local_address.empty()) {
      addresses[edge.source_key].insert(edge.local_address);
    }
  }
  for (auto& [id, found] : routers) {
    if (found.attribute->overloaded) {
      remarks.add(
          "it sets the overload bit, so its arcs' igp_metric is raised; drain its node to keep "
          "steered traffic off it too",
          "router " + quote(found.router.label()));
    }
    formats::Router& router = database.routers.emplace_back(std::move(found.router));
    if (const auto own = addresses.find(router.key); own != addresses.end()) {
      router.addresses = std::move(own->second);
    }
  }
  return database;
}

}  // namespace

Databases databases_of(std::span<const Route* const> routes) {
  Remarks remarks;
  Databases databases;
  std::set<std::pair<Protocol, std::uint32_t>> levels;
  // A link that is in both levels gets the values of the first, by which the IGP prefers to go.
  for (const auto& [key, area] : areas_of(routes, remarks)) {
    databases.areas.push_back(database_of(area, remarks));
    levels.emplace(area.protocol, area.links.front()->nlri.local.ospf_area);
  }
  if (levels.size() > 1) {
    remarks.add("they are read as one flat IGP, so its paths between them may be predicted wrongly",
                fmt::format("{} levels or areas", levels.size()));
  }
  databases.warnings = remarks.lines();
  return databases;
}

}  // namespace fluxo::connect::bgp
