#include "clients/formats/routers/far_ends.h"

#include <algorithm>
#include <map>

#include "clients/formats/routers/finding.h"
#include "clients/formats/routers/subnet.h"

namespace fluxo::formats {
namespace {

// Finds an edge by one of its addresses. It borrows the edges.
class AddressIndex {
 public:
  AddressIndex(const std::vector<Edge>& edges, std::string Edge::* address) {
    for (const Edge& edge : edges) {
      if (const auto [entry, first] = edges_.emplace(edge.*address, &edge); !first) {
        entry->second = nullptr;
      }
    }
    edges_.erase("");
  }

  // Null unless exactly one edge has it.
  const Edge* operator[](const std::string& address) const {
    const auto found = edges_.find(address);
    return found == edges_.end() ? nullptr : found->second;
  }

 private:
  std::map<std::string_view, const Edge*> edges_;
};

// FRR has no vertex for a LAN. Each router on it names one neighbour, or none, so that even two
// edges that name each other do not have the capacity to themselves.
std::set<const Edge*> edges_on_lans(const std::vector<Edge>& edges, const AddressIndex& owners) {
  std::set<const Edge*> shared;
  std::map<std::string, std::set<std::size_t>> subnets;
  for (const Edge& edge : edges) {
    subnets[subnet_key(edge.local_address, edge.prefix_length)].insert(edge.source);
    const Edge* second = owners[edge.remote_address];
    const Edge* third = second == nullptr ? nullptr : owners[second->remote_address];
    if (third != nullptr && third->source != edge.source) {
      shared.insert({&edge, second, third});
    }
  }
  subnets[""].clear();
  for (const Edge& edge : edges) {
    if (subnets[subnet_key(edge.local_address, edge.prefix_length)].size() > 2) {
      shared.insert(&edge);
    }
  }
  return shared;
}

// Addresses that match up outrank the remote vertex, which FRR sets once and never corrects.
std::optional<std::size_t> far_end(const Edge& edge, const AddressIndex& owners,
                                   const AddressIndex& neighbours) {
  const Edge* owner = owners[edge.remote_address];
  if (owner != nullptr && (!edge.target || owner->remote_address == edge.local_address)) {
    return owner->source;
  }
  const Edge* neighbour = neighbours[edge.local_address];
  if (neighbour != nullptr && !edge.target && edge.remote_address.empty()) {
    return neighbour->source;
  }
  return edge.target;
}

void find_targets(const Reading& reading, LinkState& state) {
  const AddressIndex owners(state.edges, &Edge::local_address);
  const AddressIndex neighbours(state.edges, &Edge::remote_address);
  const std::set<const Edge*> shared = edges_on_lans(state.edges, owners);
  Finding on_lan(state);
  Finding bare(state);
  Finding dangling(state);
  for (Edge& edge : state.edges) {
    edge.target = far_end(edge, owners, neighbours);
    const bool names_nobody = !edge.target && edge.target_key.empty() &&
                              edge.remote_address.empty() && edge.remote_identifier.empty();
    if (names_nobody && !edge.bandwidth) {
      bare.add(edge);
    } else if (names_nobody || edge.target == edge.source || shared.contains(&edge)) {
      on_lan.add(edge);
      edge.target.reset();
    } else if (!edge.target) {
      dangling.add(edge);
    }
  }
  std::erase_if(state.edges, [](const Edge& edge) { return !edge.target; });
  on_lan.warn(reading,
              "left out, as on a shared LAN, whose links FRR does not describe rightly; configure "
              "`isis network point-to-point` or `ip ospf network point-to-point`");
  bare.warn(reading,
            "left out, with no far end and no TE parameters; configure `link-params` on a "
            "point-to-point interface");
  dangling.warn(reading, "left out, since the far end is not in the dump");
}

void drop_ipv6_twins(const Reading& reading, LinkState& state) {
  const auto routers = [](const Edge& edge) -> std::pair<std::size_t, std::size_t> {
    return std::minmax({edge.source, edge.target.value_or(edge.source)});
  };
  std::set<std::pair<std::size_t, std::size_t>> joined;
  for (const Edge& edge : state.edges) {
    if (!is_ipv6(edge.local_address)) {
      joined.insert(routers(edge));
    }
  }
  Finding twins(state);
  std::erase_if(state.edges, [&](const Edge& edge) {
    const bool twin = is_ipv6(edge.local_address) && joined.contains(routers(edge));
    if (twin) {
      twins.add(edge);
    }
    return twin;
  });
  twins.note(reading, "left out, as IPv6 that repeats the IPv4 edges between the same routers");
}

}  // namespace

void settle_far_ends(const Reading& reading, LinkState& state) {
  find_targets(reading, state);
  drop_ipv6_twins(reading, state);
}

}  // namespace fluxo::formats
