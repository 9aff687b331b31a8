#pragma once

#include <map>
#include <memory>
#include <span>
#include <unordered_map>

#include "clients/connect/demands.h"
#include "clients/connect/pcep/protocol/messages.h"
#include "fluxo/v1/network.pb.h"
#include "fluxo/v1/routing.pb.h"

namespace fluxo::connect::pcep {

struct Segment {
  bool across_arc = false;
  std::string id;

  bool operator==(const Segment&) const = default;
};

// A published route, as far as a router can be given it.
struct Route {
  enum class Kind : std::uint8_t { kNothing, kList, kPathWithoutList, kSplit };

  Route() = default;
  explicit Route(const v1::Route& route);

  // Whether it is a list, and not the IGP's own route.
  bool steered() const {
    return segments.size() > 1 || (segments.size() == 1 && segments.front().across_arc);
  }
  bool operator==(const Route&) const = default;

  Kind kind = Kind::kNothing;
  std::vector<Segment> segments;
};

// Null while it is not known.
using SharedRoute = std::shared_ptr<const Route>;

// What the connector needs of the daemon's network, and each demand's route.
class Catalog {
 public:
  struct Node {
    // Absent unless it is an IPv4 address that no other node has.
    std::optional<RouterId> router;
    std::uint32_t sid = 0;
    std::uint32_t max_segments = 0;
    bool down = false;
  };

  struct Arc {
    std::string source;
    std::string target;
    std::uint32_t sid = 0;
    bool down = false;
  };

  struct Demand {
    std::string id;
    std::string source;
    std::string target;
    std::uint32_t color = 0;
    // Only for one that stands for a router's own path.
    std::unique_ptr<v1::Demand> asked;
    // The daemon's latest route, and the latest whose step has begun.
    SharedRoute published;
    SharedRoute released;
  };

  explicit Catalog(std::uint32_t default_color) : default_color_(default_color) {}

  // Returns whether a node or an arc that was up no longer is.
  bool set_topology(const v1::Network& network);
  // Demands keep their routes. Pointers to them become invalid.
  void set_demands(const v1::Network& network);

  // Each is null if there is none.
  const Node* node(const std::string& id) const;
  const Arc* arc(const std::string& id) const;
  const std::string* node_of(const RouterId& router) const;
  Demand* demand(const std::string& id);

  // The router that has or once had this id, or this address on an interface. They are remembered,
  // so that a daemon that has lost its network shuts no router out.
  std::optional<RouterId> router_at(const RouterId& address) const;

  // Routers' own paths first, and then by target and colour.
  std::span<Demand* const> demands_from(const std::string& node) const;
  // Only those for routers' own paths.
  std::span<Demand* const> router_demands_from(const std::string& node) const;
  const std::map<std::string, std::vector<Demand*>>& demands_by_source() const { return sources_; }
  // Without those that stand for routers' own paths.
  std::size_t operator_demands() const { return operator_demands_; }

 private:
  std::uint32_t default_color_;
  std::unordered_map<std::string, Node> nodes_;
  std::unordered_map<std::string, Arc> arcs_;
  std::map<RouterId, std::string> nodes_by_router_;
  std::map<RouterId, RouterId> routers_by_address_;
  std::unordered_map<std::string, Demand> demands_;
  std::map<std::string, std::vector<Demand*>> sources_;
  std::size_t operator_demands_ = 0;
};

}  // namespace fluxo::connect::pcep
