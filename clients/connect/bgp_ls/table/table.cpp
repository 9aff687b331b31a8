#include "clients/connect/bgp_ls/table/table.h"

#include <cassert>
#include <set>
#include <string_view>

#include <fmt/core.h>

#include "clients/connect/bgp_ls/wire/message.h"

namespace fluxo::connect::bgp {
namespace {

// The mean that a full table may have. A link with many SIDs has about this, and a prefix a sixth.
constexpr std::size_t kBytesPerRoute = 512;

// Most routes are prefixes, which change often and tell nothing of the topology.
bool matters(const Route& route) {
  return route.nlri.type == NlriType::kNode || route.nlri.type == NlriType::kLink ||
         (route.attribute && !route.attribute->prefix_sids.empty());
}

}  // namespace

bool Table::apply(std::size_t peer, const Update& update) {
  PeerRoutes& own = peers_[peer];
  const bool counted = own.complete;
  bool changed = false;
  for (const RouteKey& key : update.withdrawn) {
    changed = remove(own, key) || changed;
    for (PeerRoutes& any : peers_) {
      changed = (counted && any.stale.erase(key) > 0) || changed;
    }
  }
  ++serial_;
  for (const auto& [key, nlri] : update.announced) {
    Route route{nlri, update.attribute, update.attribute_size, serial_};
    if (!route.attribute) {
      const Route* known = newest(key);
      route = known == nullptr ? Route{nlri} : *known;
    }
    changed = remove(own, key) || matters(route) || changed;
    own.links += is_igp_link(nlri) ? 1U : 0U;
    own.bytes += key.size() + route.attribute_size;
    own.live.emplace(key, std::move(route));
  }
  check_size(own);
  own.complete = own.complete && own.links > 0;
  return counted && changed;
}

void Table::complete(std::size_t peer) {
  assert(links(peer) > 0);
  peers_[peer].complete = true;
  drop_superseded();
}

void Table::lose(std::size_t peer) {
  PeerRoutes& own = peers_[peer];
  if (own.complete) {
    // A peer that keeps coming back with other routes must not fill the memory.
    if (own.live.size() + own.stale.size() <= most_routes_) {
      own.live.merge(own.stale);
    }
    own.stale = std::move(own.live);
  }
  own = {.stale = std::move(own.stale)};
  drop_superseded();
}

void Table::drop_stale(std::size_t peer) {
  peers_[peer].stale.clear();
}

std::vector<const Route*> Table::routes() const {
  std::map<std::string_view, const Route*> chosen;
  const auto consider = [&](const Routes& routes) {
    for (const auto& [key, route] : routes) {
      if (matters(route)) {
        const Route*& best = chosen[key];
        best = best == nullptr || route.serial > best->serial ? &route : best;
      }
    }
  };
  for (const PeerRoutes& peer : peers_) {
    consider(peer.stale);
    if (peer.complete) {
      consider(peer.live);
    }
  }
  std::vector<const Route*> routes;
  routes.reserve(chosen.size());
  for (const auto& [key, route] : chosen) {
    routes.push_back(route);
  }
  return routes;
}

bool Table::remove(PeerRoutes& peer, const RouteKey& key) {
  const Routes::node_type removed = peer.live.extract(key);
  if (removed.empty()) {
    return false;
  }
  peer.links -= is_igp_link(removed.mapped().nlri) ? 1U : 0U;
  peer.bytes -= key.size() + removed.mapped().attribute_size;
  return matters(removed.mapped());
}

const Route* Table::newest(const RouteKey& key) const {
  const Route* best = nullptr;
  for (const PeerRoutes& peer : peers_) {
    for (const Routes* routes : {&peer.live, &peer.stale}) {
      const auto found = routes->find(key);
      if (found != routes->end() && (best == nullptr || found->second.serial > best->serial)) {
        best = &found->second;
      }
    }
  }
  return best;
}

void Table::check_size(const PeerRoutes& peer) const {
  if (peer.live.size() > most_routes_ || peer.bytes > most_routes_ * kBytesPerRoute) {
    throw ProtocolError(
        Fault::kTooManyRoutes,
        fmt::format("its table has more than {} routes or {} bytes; raise --max-routes",
                    most_routes_, most_routes_ * kBytesPerRoute));
  }
}

void Table::drop_superseded() {
  std::set<std::pair<AreaKey, IgpId>> heard;
  for (const PeerRoutes& peer : peers_) {
    for (const auto& [key, route] : peer.live) {
      if (peer.complete && route.nlri.type == NlriType::kLink) {
        heard.emplace(area_of(route.nlri), route.nlri.local.id);
      }
    }
  }
  for (PeerRoutes& peer : peers_) {
    std::erase_if(peer.stale, [&](const auto& entry) {
      return heard.contains({area_of(entry.second.nlri), entry.second.nlri.local.id});
    });
  }
}

}  // namespace fluxo::connect::bgp
