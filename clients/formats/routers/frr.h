#pragma once

#include <span>

#include "clients/formats/reading.h"
#include "clients/formats/routers/link_state.h"

namespace fluxo::formats {

// What the tags and risk groups of a dump start with.
inline constexpr std::string_view kAdminGroupPrefix = "admin-group-";
inline constexpr std::string_view kSrlgPrefix = "srlg-";

inline constexpr std::string_view kNoLinksAdvice =
    "wait for the IGP to converge, and check `mpls-te on` and each interface's `link-params`";

// The network that dumps are to update.
struct DumpTarget {
  // Called only if there is a dump.
  std::function<const v1::Network&()> network;
  // Set by the reader: whether the dumps have any of its routers.
  bool recognised = false;
};

bool is_frr(const Document& document);

// FRR's `show isis mpls-te database json` and `show ip ospf mpls-te database json`, from one or
// more routers. An arc's id has its interface's address, so that it stays the same from dump to
// dump.
//
// With a target, routers keep the names of their nodes there, and the nodes that must outlast their
// routers come too, down. Without one, dumps that have no link are refused.
v1::Network read_frr(std::span<const Reading> dumps, DumpTarget* target = nullptr);

// The two steps of read_frr that serve any source of databases. The first merges and checks them.
LinkState believed_state(const Reading& reading, std::vector<Database> databases);
// A node for each router, as nodes_of_routers gives them, and an arc for each edge, both in order.
// No node has a depth limit, since one would change the routing and the format of the store.
v1::Network network_of_routers(const Reading& reading, const LinkState& state,
                               const std::vector<const v1::Node*>& found, const NodeList& staying);

}  // namespace fluxo::formats
