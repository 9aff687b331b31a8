#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <tuple>
#include <vector>

#include "clients/connect/bgp_ls/wire/update.h"

namespace fluxo::connect::bgp {

struct Route {
  Nlri nlri;
  // The last good one. Null if none has come.
  std::shared_ptr<const Attribute> attribute;
  // Of the attribute: its bytes on the wire, and which update brought it.
  std::size_t attribute_size = 0;
  std::uint64_t serial = 0;
};

// One level or area of one IGP, as one exporting router names it.
using AreaKey = std::tuple<Protocol, std::uint64_t, std::uint32_t, std::uint32_t, std::uint32_t>;

inline AreaKey area_of(const Nlri& nlri) {
  return {nlri.protocol, nlri.instance, nlri.local.as, nlri.local.bgp_ls_id, nlri.local.ospf_area};
}

// The routes of all peers, which are numbered from 0. It knows no clock.
//
// A peer's routes count once its table is complete. When its session is lost they become stale, and
// still count, until a complete table has links from the same router. So a lost session takes no
// link away, and hides no failure that another peer tells of.
class Table {
 public:
  Table(std::size_t peers, std::size_t most_routes) : peers_(peers), most_routes_(most_routes) {}

  // Returns whether routes() may have changed. Throws a ProtocolError if the peer has sent too
  // much. A table that loses its last link is incomplete again, since its peer has lost its own
  // source.
  bool apply(std::size_t peer, const Update& update);
  // The peer has sent all that it has. It must have links.
  void complete(std::size_t peer);
  void lose(std::size_t peer);
  void drop_stale(std::size_t peer);

  bool is_complete(std::size_t peer) const { return peers_[peer].complete; }
  std::size_t size(std::size_t peer) const { return peers_[peer].live.size(); }
  std::size_t links(std::size_t peer) const { return peers_[peer].links; }
  std::size_t stale(std::size_t peer) const { return peers_[peer].stale.size(); }

  // Each that counts once, with its newest attribute, but no prefix that has no SID. Their order
  // does not depend on when they came. They are valid until the next change.
  std::vector<const Route*> routes() const;

 private:
  using Routes = std::map<RouteKey, Route>;
  struct PeerRoutes {
    Routes live;
    Routes stale;
    bool complete = false;
    // Of the live routes.
    std::size_t links = 0;
    std::size_t bytes = 0;
  };

  // Returns whether the route mattered.
  static bool remove(PeerRoutes& peer, const RouteKey& key);
  const Route* newest(const RouteKey& key) const;
  void check_size(const PeerRoutes& peer) const;
  void drop_superseded();

  std::vector<PeerRoutes> peers_;
  std::size_t most_routes_;
  std::uint64_t serial_ = 0;
};

}  // namespace fluxo::connect::bgp
