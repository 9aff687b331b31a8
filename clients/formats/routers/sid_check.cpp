#include "clients/formats/routers/sid_check.h"

#include <algorithm>
#include <map>

#include "clients/formats/routers/finding.h"
#include "solver/model/limits.h"

namespace fluxo::formats {
namespace {

bool is_label(std::uint32_t sid) {
  return sid >= kLeastLabel && sid <= kGreatestLabel;
}

void take_sid_away(Router& router) {
  router.node_sid = 0;
  router.unusable_sid = true;
}

void check_ranges(const Reading& reading, std::vector<Router>& routers) {
  std::vector<const Router*> unusable;
  for (Router& router : routers) {
    if (router.unusable_sid || (router.node_sid != 0 && !is_label(router.node_sid))) {
      take_sid_away(router);
      unusable.push_back(&router);
    }
  }
  if (!unusable.empty()) {
    reading.warn(fmt::format(
        "routers get no node SID if its index is beyond a router's global block, or is another "
        "prefix's too: {}, such as {}",
        unusable.size(), quote(unusable.front()->label())));
  }
}

// A router reads a label by its own block, so where blocks differ a node has no one label.
void check_blocks(const Reading& reading, std::vector<Router>& routers) {
  std::map<std::uint32_t, const Router*> blocks;
  for (const Router& router : routers) {
    blocks.emplace(router.first_label, &router);
  }
  blocks.erase(0);
  if (blocks.size() < 2 ||
      std::ranges::count(routers, 0U, &Router::node_sid) == std::ssize(routers)) {
    return;
  }
  const auto& [low, first] = *blocks.begin();
  const auto& [high, second] = *blocks.rbegin();
  reading.warn(fmt::format(
      "no router gets a node SID, since the global block starts at {} on {} and at {} on {}; give "
      "all the same `segment-routing global-block`",
      low, quote(first->label()), high, quote(second->label())));
  std::ranges::for_each(routers, take_sid_away);
}

void check_collisions(const Reading& reading, std::vector<Router>& routers) {
  std::map<std::uint32_t, std::vector<Router*>> owners;
  for (Router& router : routers) {
    owners[router.node_sid].push_back(&router);
  }
  owners.erase(0);
  for (const auto& [sid, sharing] : owners) {
    if (sharing.size() > 1) {
      reading.warn(fmt::format(
          "{} routers, such as {} and {}, have the node SID {}, so none gets it; give each its own "
          "index",
          sharing.size(), quote(sharing[0]->label()), quote(sharing[1]->label()), sid));
      for (Router* router : sharing) {
        take_sid_away(*router);
      }
    }
  }
}

void check_adjacency_sids(const Reading& reading, LinkState& state) {
  Finding no_label(state);
  for (Edge& edge : state.edges) {
    if (!is_label(edge.arc.adjacency_sid())) {
      if (edge.arc.adjacency_sid() != 0) {
        no_label.add(edge);
      }
      edge.arc.clear_adjacency_sid();
    }
  }
  no_label.warn(reading, "the adjacency SID is no MPLS label, and is left out");
}

}  // namespace

void check_sids(const Reading& reading, LinkState& state) {
  check_ranges(reading, state.routers);
  check_blocks(reading, state.routers);
  check_collisions(reading, state.routers);
  check_adjacency_sids(reading, state);
}

}  // namespace fluxo::formats
