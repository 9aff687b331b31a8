#include "clients/formats/routers/database_merge.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "clients/formats/routers/finding.h"

namespace fluxo::formats {
namespace {

template <class Key>
std::optional<std::size_t> place_in(const std::map<Key, std::size_t>& places, const Key& key) {
  const auto found = places.find(key);
  return found == places.end() ? std::nullopt : std::optional(found->second);
}

void fill_if_empty(std::string& text, const std::string& other) {
  if (text.empty()) {
    text = other;
  }
}

// A node SID goes with the block of labels that it is from.
void add_segment_routing(Router& router, const Router& vertex) {
  if (router.node_sid == 0 && (vertex.node_sid != 0 || router.first_label == 0)) {
    router.node_sid = vertex.node_sid;
    router.first_label = vertex.first_label;
  }
  router.unusable_sid = router.node_sid == 0 && (router.unusable_sid || vertex.unusable_sid);
  if (vertex.max_segments != 0 &&
      (router.max_segments == 0 || vertex.max_segments < router.max_segments)) {
    router.max_segments = vertex.max_segments;
  }
}

// Finds the same router in several databases. Names play no part in joining two.
class RouterIndex {
 public:
  explicit RouterIndex(std::vector<Router>& routers) : routers_(&routers) {}

  void add(std::size_t database, bool ospf, const Router& vertex) {
    const std::size_t place = same_router(database, ospf, vertex).value_or(routers_->size());
    Router& router = place == routers_->size() ? routers_->emplace_back() : (*routers_)[place];
    fill_if_empty(router.key, vertex.key);
    fill_if_empty(router.name, vertex.name);
    fill_if_empty(router.router_id, vertex.router_id);
    fill_if_empty(router.system_id, vertex.system_id);
    router.ids.insert(vertex.ids.begin(), vertex.ids.end());
    router.addresses.insert(vertex.addresses.begin(), vertex.addresses.end());
    router.heard_in.insert(vertex.heard_in.begin(), vertex.heard_in.end());
    add_segment_routing(router, vertex);
    listed_.emplace(database, place);
    in_database_.emplace(std::pair(database, vertex.key), place);
    in_protocol_.emplace(std::pair(ospf, vertex.key), place);
    if (!vertex.router_id.empty()) {
      by_router_id_.emplace(vertex.router_id, place);
    }
    for (const std::string& address : vertex.addresses) {
      by_address_.emplace(std::pair(ospf, address), place);
    }
  }

  std::optional<std::size_t> find(std::size_t database, bool ospf, const std::string& key) const {
    const std::optional<std::size_t> place = place_in(in_database_, {database, key});
    return place ? place : place_in(in_protocol_, {ospf, key});
  }

 private:
  // Separate IS-IS domains may use one system id.
  static bool differ(const Router& router, const Router& vertex) {
    return !router.router_id.empty() && !vertex.router_id.empty() &&
           !router.ids.contains(vertex.router_id) && !vertex.ids.contains(router.router_id) &&
           (router.name.empty() || router.name != vertex.name);
  }

  std::optional<std::size_t> same_router(std::size_t database, bool ospf,
                                         const Router& vertex) const {
    if (const auto place = place_in(in_database_, {database, vertex.key})) {
      return place;
    }
    const auto free = [&](std::optional<std::size_t> place) {
      return place && !listed_.contains({database, *place});
    };
    if (const auto place = place_in(in_protocol_, {ospf, vertex.key});
        place && free(place) && !differ((*routers_)[*place], vertex)) {
      return place;
    }
    if (const auto place = place_in(by_router_id_, vertex.router_id); free(place)) {
      return place;
    }
    // IS-IS may have no router id, or another than OSPF's.
    for (const std::string& address : vertex.addresses) {
      if (const auto place = place_in(by_address_, {!ospf, address}); free(place)) {
        return place;
      }
    }
    return std::nullopt;
  }

  std::vector<Router>* routers_;
  std::set<std::pair<std::size_t, std::size_t>> listed_;
  std::map<std::pair<std::size_t, std::string>, std::size_t> in_database_;
  std::map<std::pair<bool, std::string>, std::size_t> in_protocol_;
  std::map<std::string, std::size_t> by_router_id_;
  std::map<std::pair<bool, std::string>, std::size_t> by_address_;
};

// A router id that two routers have identifies neither.
void drop_shared_router_ids(const Reading& reading, std::vector<Router>& routers) {
  std::map<std::string, std::vector<Router*>> owners;
  for (Router& router : routers) {
    if (!router.router_id.empty() && !router.system_id.empty()) {
      owners[router.router_id].push_back(&router);
    }
  }
  for (const auto& [id, sharing] : owners) {
    if (sharing.size() > 1) {
      reading.warn(fmt::format(
          "{} routers have the router id {}, and are known by their system ids; give each its own "
          "`mpls-te router-address`",
          sharing.size(), quote(id)));
      for (Router* router : sharing) {
        fill_if_empty(router->name, id);
        router->router_id.clear();
      }
    }
  }
}

bool values_differ(const v1::Arc& first, const v1::Arc& second) {
  return (first.has_capacity() && second.has_capacity() && first.capacity() != second.capacity()) ||
         first.cost() != second.cost();
}

// The first report that has a capacity gives the values.
void add_report(Edge& edge, Edge report) {
  if (report.arc.has_capacity() && !edge.arc.has_capacity()) {
    std::swap(edge, report);
  }
  edge.databases.merge(report.databases);
  edge.target = edge.target ? edge.target : report.target;
  edge.prefix_length = std::max(edge.prefix_length, report.prefix_length);
  fill_if_empty(edge.remote_address, report.remote_address);
  if (report.arc.has_adjacency_sid() && !edge.arc.has_adjacency_sid()) {
    edge.arc.set_adjacency_sid(report.arc.adjacency_sid());
  }
}

void merge_edges(const Reading& reading, std::vector<Database>& databases, const RouterIndex& index,
                 LinkState& state) {
  // Edges that one database does not tell apart are counted, so that they stay apart.
  using Interface = std::tuple<std::size_t, std::string, std::string>;
  std::map<std::pair<Interface, std::size_t>, std::size_t> places;
  std::size_t orphans = 0;
  Finding repeated(state);
  Finding disputed(state);
  for (std::size_t i = 0; i < databases.size(); ++i) {
    std::map<Interface, std::size_t> uses;
    for (Edge& edge : databases[i].edges) {
      const std::optional<std::size_t> source = index.find(i, databases[i].ospf, edge.source_key);
      if (!source) {
        ++orphans;
        continue;
      }
      edge.source = *source;
      edge.target = index.find(i, databases[i].ospf, edge.target_key);
      const Interface interface(*source, edge.interface,
                                edge.interface.empty() ? edge.target_key : "");
      const bool counted = edge.interface.empty() || !edge.local_identifier.empty();
      const auto [known, first] =
          places.emplace(std::pair(interface, counted ? uses[interface]++ : 0), state.edges.size());
      if (first) {
        state.edges.push_back(std::move(edge));
      } else {
        Edge& earlier = state.edges[known->second];
        (values_differ(earlier.arc, edge.arc) ? disputed : repeated).add(edge);
        add_report(earlier, std::move(edge));
      }
    }
  }
  if (orphans > 0) {
    reading.warn(
        fmt::format("edges of routers that are not in the dump are left out: {}", orphans));
  }
  repeated.note(reading, "in several areas or dumps, and counted once");
  disputed.warn(reading,
                "the dumps differ on the capacity or the cost, and the first is believed; give "
                "the newest dump first");
}

}  // namespace

LinkState merge_databases(const Reading& reading, std::vector<Database> databases) {
  LinkState state;
  RouterIndex index(state.routers);
  for (std::size_t i = 0; i < databases.size(); ++i) {
    for (const Router& vertex : databases[i].routers) {
      index.add(i, databases[i].ospf, vertex);
    }
  }
  drop_shared_router_ids(reading, state.routers);
  merge_edges(reading, databases, index, state);
  return state;
}

}  // namespace fluxo::formats
