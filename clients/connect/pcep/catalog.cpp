#include "clients/connect/pcep/catalog.h"

#include <algorithm>
#include <set>

namespace fluxo::connect::pcep {
namespace {

std::optional<RouterId> ipv4_in(const std::string& text) {
  boost::system::error_code error;
  const RouterId address = boost::asio::ip::make_address_v4(text, error);
  return error ? std::nullopt : std::optional(address);
}

template <class Map, class Key>
auto* found_in(Map& map, const Key& key) {
  const auto found = map.find(key);
  return found == map.end() ? nullptr : &found->second;
}

template <class Map>
bool any_lost(const Map& before, const Map& after) {
  return std::ranges::any_of(before, [&](const auto& entry) {
    const auto* now = found_in(after, entry.first);
    return !entry.second.down && (now == nullptr || now->down);
  });
}

}  // namespace

Route::Route(const v1::Route& route) {
  for (const v1::Segment& segment : route.segments()) {
    segments.push_back({segment.has_arc(), segment.has_arc() ? segment.arc() : segment.node()});
  }
  if (!route.parts().empty()) {
    kind = Kind::kSplit;
  } else if (!segments.empty()) {
    kind = Kind::kList;
  } else if (!route.arcs().empty()) {
    kind = Kind::kPathWithoutList;
  }
}

bool Catalog::set_topology(const v1::Network& network) {
  const auto nodes_before = std::exchange(nodes_, {});
  const auto arcs_before = std::exchange(arcs_, {});
  std::multiset<std::string_view> router_ids;
  for (const v1::Node& node : network.nodes()) {
    router_ids.insert(node.router_id());
  }
  nodes_by_router_.clear();
  for (const v1::Node& node : network.nodes()) {
    const std::optional<RouterId> router = ipv4_in(node.router_id());
    const bool unique = router && router_ids.count(node.router_id()) == 1;
    nodes_[node.id()] = {unique ? router : std::nullopt, node.node_sid(), node.max_segments(),
                         node.down()};
    if (unique) {
      nodes_by_router_[*router] = node.id();
    }
  }
  for (const v1::Arc& arc : network.arcs()) {
    arcs_[arc.id()] = {arc.source(), arc.target(), arc.adjacency_sid(), arc.down()};
    const std::optional<RouterId> address = ipv4_in(arc.local_address());
    if (const Node* source = node(arc.source()); address && source != nullptr && source->router) {
      routers_by_address_[*address] = *source->router;
    }
  }
  for (const auto& [router, node] : nodes_by_router_) {
    routers_by_address_[router] = router;
  }
  return any_lost(nodes_before, nodes_) || any_lost(arcs_before, arcs_);
}

void Catalog::set_demands(const v1::Network& network) {
  auto before = std::exchange(demands_, {});
  sources_.clear();
  operator_demands_ = 0;
  demands_.reserve(static_cast<std::size_t>(network.demands_size()));
  for (const v1::Demand& given : network.demands()) {
    Demand& demand = demands_[given.id()];
    if (Demand* old = found_in(before, given.id())) {
      demand = std::move(*old);
    }
    demand.id = given.id();
    demand.source = given.source();
    demand.target = given.target();
    demand.color = given.color() != 0 ? given.color() : default_color_;
    if (belongs_to_router(given.id())) {
      demand.asked = std::make_unique<v1::Demand>(given);
    } else {
      ++operator_demands_;
    }
    sources_[demand.source].push_back(&demand);
  }
  for (auto& [source, demands] : sources_) {
    std::ranges::sort(demands, {}, [](const Demand* demand) {
      return std::tuple(!demand->asked, std::string_view(demand->target), demand->color,
                        std::string_view(demand->id));
    });
  }
}

const Catalog::Node* Catalog::node(const std::string& id) const {
  return found_in(nodes_, id);
}

const Catalog::Arc* Catalog::arc(const std::string& id) const {
  return found_in(arcs_, id);
}

const std::string* Catalog::node_of(const RouterId& router) const {
  return found_in(nodes_by_router_, router);
}

Catalog::Demand* Catalog::demand(const std::string& id) {
  return found_in(demands_, id);
}

std::optional<RouterId> Catalog::router_at(const RouterId& address) const {
  const RouterId* router = found_in(routers_by_address_, address);
  return router != nullptr ? std::optional(*router) : std::nullopt;
}

std::span<Catalog::Demand* const> Catalog::demands_from(const std::string& node) const {
  const std::vector<Demand*>* demands = found_in(sources_, node);
  return demands != nullptr ? std::span(*demands) : std::span<Demand* const>();
}

std::span<Catalog::Demand* const> Catalog::router_demands_from(const std::string& node) const {
  const std::span<Demand* const> all = demands_from(node);
  return {all.begin(), std::ranges::partition_point(
                           all, [](const Demand* demand) { return demand->asked != nullptr; })};
}

}  // namespace fluxo::connect::pcep
