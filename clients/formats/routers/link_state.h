#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "clients/formats/routers/frr_bandwidth.h"
#include "fluxo/v1/network.pb.h"

// What routers say of themselves and their interfaces, before it is believed. A text that a dump
// does not give is empty.
namespace fluxo::formats {

struct Router {
  // The dump's vertex id: the system id in IS-IS, and the router id in OSPF, as a number.
  std::string key;
  std::string name;
  // An IPv4 address, or else an IPv6 one.
  std::string router_id;
  std::string system_id;
  // All of its router ids and system ids.
  std::set<std::string> ids;
  // Those of its interfaces.
  std::set<std::string> addresses;
  // The databases in which it advertises anything. The others have only heard of it.
  std::set<std::size_t> heard_in;
  // A label, not an index. This and the next two are 0 if it gives none.
  std::uint32_t node_sid = 0;
  // The start of its global block of labels.
  std::uint32_t first_label = 0;
  std::uint32_t max_segments = 0;
  // Whether it has a node SID that cannot be used, which `node_sid` then lacks.
  bool unusable_sid = false;

  const std::string& id() const { return router_id.empty() ? system_id : router_id; }
  const std::string& label() const {
    if (!name.empty()) {
      return name;
    }
    return router_id.empty() ? key : router_id;
  }
};

// One router's report of one interface.
struct Edge {
  std::string source_key;
  std::string target_key;
  // Places in LinkState::routers.
  std::size_t source = 0;
  std::optional<std::size_t> target;

  std::string local_address;
  std::string remote_address;
  // Of the local address's subnet, or 0.
  std::size_t prefix_length = 0;
  // Of an unnumbered interface.
  std::string local_identifier;
  std::string remote_identifier;
  // What tells it from its router's other edges, from dump to dump.
  std::string interface;

  // Absent if it has no TE parameters.
  std::optional<Bandwidth> bandwidth;
  bool anomalous_delay = false;
  // Whether its IGP metric is OSPF's, of which FRR keeps 8 bits. Without one, that is its cost.
  bool cut_metric = false;
  // Its values and its adjacency SID, with no id, no ends and no addresses.
  v1::Arc arc;
  std::set<std::size_t> databases;
  // The other end's report, as a place in LinkState::edges.
  std::optional<std::size_t> reverse;
};

// One area as one router sees it. Its edges know their ends only by key.
struct Database {
  bool ospf = false;
  std::vector<Router> routers;
  std::vector<Edge> edges;
};

struct LinkState {
  std::vector<Router> routers;
  std::vector<Edge> edges;
};

}  // namespace fluxo::formats
