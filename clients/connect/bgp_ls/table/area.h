#pragma once

#include <map>
#include <vector>

#include "clients/connect/bgp_ls/table/remarks.h"
#include "clients/connect/bgp_ls/table/table.h"
#include "clients/formats/routers/link_state.h"

namespace fluxo::connect::bgp {

// The routes of one AreaKey, in one topology. It borrows them.
struct Area {
  Protocol protocol{};
  std::vector<const Route*> nodes;
  std::vector<const Route*> links;
  std::vector<const Route*> prefixes;
};

struct AreaRouter {
  formats::Router router;
  // Of its node's route. Never null.
  const Attribute* attribute = nullptr;
};

using AreaRouters = std::map<std::uint64_t, AreaRouter>;

// An empty one if the route has none.
const Attribute& attribute_of(const Route& route);

// Those that have a node's route or end a link, with their names, ids and depth limits.
AreaRouters routers_of(const Area& area, Remarks& remarks);
void add_node_sids(const Area& area, AreaRouters& routers);
// The label by which that router knows the SID, or 0.
std::uint32_t label_of(const Sid& sid, const AreaRouter& router);

// One for each link from a router to another, directly or across a LAN that only they share.
std::vector<formats::Edge> edges_of(const Area& area, const AreaRouters& routers, Remarks& remarks);

}  // namespace fluxo::connect::bgp
