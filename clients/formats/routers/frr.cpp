#include "clients/formats/routers/frr.h"

#include <algorithm>
#include <map>

#include "clients/formats/names.h"
#include "clients/formats/routers/database_merge.h"
#include "clients/formats/routers/dump_changes.h"
#include "clients/formats/routers/far_ends.h"
#include "clients/formats/routers/finding.h"
#include "clients/formats/routers/frr_database.h"
#include "clients/formats/routers/frr_text.h"
#include "clients/formats/routers/router_nodes.h"
#include "clients/formats/routers/sid_check.h"
#include "clients/formats/routers/two_way_check.h"

namespace fluxo::formats {
namespace {

// OSPF lists an interface that is up before, or without, its TE parameters.
void complete_bare_edges(const Reading& reading, LinkState& state) {
  Finding bare(state);
  for (Edge& edge : state.edges) {
    if (edge.bandwidth || !edge.target_key.empty() || !edge.remote_address.empty() ||
        !edge.reverse) {
      continue;
    }
    if (const v1::Arc& reverse = state.edges[*edge.reverse].arc; reverse.has_capacity()) {
      const double cost = edge.arc.has_cost() ? edge.arc.cost() : reverse.cost();
      const std::uint32_t sid = edge.arc.adjacency_sid();
      edge.arc = reverse;
      edge.arc.set_cost(cost);
      edge.arc.set_adjacency_sid(sid);
      edge.arc.clear_igp_metric();
      bare.add(edge);
    }
  }
  bare.warn(reading,
            "no TE parameters, so the other end's capacity, delay and groups are taken; check its "
            "`link-params`");
}

void tell_of_values(const Reading& reading, const LinkState& state) {
  reading.note(
      "max-link-bandwidth is the capacity, converted from bytes/s to Mbit/s; te-metric is the "
      "cost, or else metric");
  Finding unconfigured(state);
  Finding anomalous(state);
  Finding cut(state);
  Finding cut_igp(state);
  std::map<std::pair<double, double>, Finding> wrapped;
  for (const Edge& edge : state.edges) {
    if (edge.bandwidth && !edge.bandwidth->capacity) {
      unconfigured.add(edge);
    } else if (edge.bandwidth && edge.bandwidth->wrapped_from) {
      wrapped.try_emplace({*edge.bandwidth->wrapped_from, edge.arc.capacity()}, state)
          .first->second.add(edge);
    }
    if (edge.anomalous_delay) {
      anomalous.add(edge);
    }
    if (edge.cut_metric) {
      (edge.arc.has_igp_metric() ? cut_igp : cut).add(edge);
    }
  }
  unconfigured.warn(reading,
                    "the bandwidth is FRR's default, and counts as missing; configure `max-bw` in "
                    "`link-params`");
  for (const auto& [speeds, finding] : wrapped) {
    finding.warn(reading, fmt::format("the capacity of {:.2f} Mbit/s is what an overflow in FRR "
                                      "makes of {}G; configure `max-bw {:g}` in `link-params`",
                                      speeds.second, speeds.first / 1e3, speeds.first * 1e6 / 8));
  }
  anomalous.note(reading, "the router flags the delay as anomalous");
  cut.note(reading,
           "no te-metric, and FRR keeps only 8 bits of an OSPF metric; if it is above 255, "
           "configure `metric` in `link-params`");
  cut_igp.note(
      reading,
      "the igp_metric is OSPF's, of which FRR keeps only 8 bits, so it is wrong above 255");
}

// Where the addresses do not match up, a link is named after its first arc.
std::string link_name(const Edge& edge, const Edge& reverse, const v1::Arc& arc) {
  if (edge.remote_address.empty() || edge.remote_address != reverse.local_address ||
      reverse.remote_address != edge.local_address) {
    return arc.id();
  }
  return arc.source() < arc.target()
             ? fmt::format("{}-{}@{}", arc.source(), arc.target(), edge.local_address)
             : fmt::format("{}-{}@{}", arc.target(), arc.source(), edge.remote_address);
}

void add_arcs(const LinkState& state, v1::Network& network) {
  const auto node = [&](std::size_t router) {
    return network.nodes(static_cast<int>(router)).id();
  };
  UniqueNames arcs;
  UniqueNames links;
  for (const Edge& edge : state.edges) {
    v1::Arc arc = edge.arc;
    arc.set_source(node(edge.source));
    arc.set_target(node(edge.target.value_or(edge.source)));
    arc.set_id(arcs.take(fmt::format("{}>{}{}{}", arc.source(), arc.target(),
                                     edge.interface.empty() ? "" : "@", edge.interface)));
    if (!edge.local_address.empty()) {
      arc.set_local_address(edge.local_address);
    }
    // IS-IS does not always tell a router its neighbour's address.
    const std::string& remote = edge.remote_address.empty() && edge.reverse
                                    ? state.edges[*edge.reverse].local_address
                                    : edge.remote_address;
    if (!remote.empty()) {
      arc.set_remote_address(remote);
    }
    if (!edge.reverse) {
      arc.set_link(arc.id());
    } else if (const auto reverse = static_cast<int>(*edge.reverse);
               reverse < network.arcs_size()) {
      arc.set_link(network.arcs(reverse).link());
    } else {
      arc.set_link(links.take(link_name(edge, state.edges[*edge.reverse], arc)));
    }
    *network.add_arcs() = std::move(arc);
  }
}

// A capacity that is missing must not hold up news of a failure, if it is known or does not matter.
void supply_capacities(const Reading& reading, const v1::Network& live, v1::Network& network) {
  if (reading.settings.default_capacity) {
    return;
  }
  std::map<std::string_view, double> known;
  for (const v1::Arc& arc : live.arcs()) {
    if (arc.capacity() > 0) {
      known.emplace(arc.id(), arc.capacity());
    }
  }
  std::size_t kept = 0;
  for (v1::Arc& arc : *network.mutable_arcs()) {
    if (arc.has_capacity()) {
      continue;
    }
    if (const auto found = known.find(arc.id()); found != known.end()) {
      arc.set_capacity(found->second);
      ++kept;
    } else if (arc.down()) {
      arc.set_capacity(0);
    }
  }
  if (kept > 0) {
    reading.note(fmt::format("arcs that have no capacity keep the daemon's: {}", kept));
  }
}

void add_missing_nodes(const NodeList& staying, v1::Network& network) {
  std::set<std::string> present;
  for (const v1::Node& node : network.nodes()) {
    present.insert(node.id());
  }
  for (const v1::Node& node : staying) {
    if (!present.contains(node.id())) {
      (*network.add_nodes() = node).set_down(true);
    }
  }
}

v1::Network network_of(const Reading& reading, const LinkState& state, DumpTarget* target) {
  const v1::Network none;
  const v1::Network* live = target == nullptr ? &none : &target->network();
  const std::vector<const v1::Node*> found = find_live_nodes(reading, state.routers, *live);
  if (std::ranges::count(found, nullptr) == std::ssize(found)) {
    live = &none;
  } else if (target != nullptr) {
    target->recognised = true;
  }
  const NodeList staying = nodes_that_stay(*live);
  v1::Network network = network_of_routers(reading, state, found, staying);
  supply_capacities(reading, *live, network);
  add_missing_nodes(staying, network);
  return network;
}

}  // namespace

LinkState believed_state(const Reading& reading, std::vector<Database> databases) {
  LinkState state = merge_databases(reading, std::move(databases));
  settle_far_ends(reading, state);
  if (!state.edges.empty()) {
    check_both_ways(reading, state);
    complete_bare_edges(reading, state);
    tell_of_values(reading, state);
  }
  check_sids(reading, state);
  return state;
}

v1::Network network_of_routers(const Reading& reading, const LinkState& state,
                               const std::vector<const v1::Node*>& found, const NodeList& staying) {
  v1::Network network;
  *network.mutable_nodes() = nodes_of_routers(reading, state.routers, found, staying);
  add_arcs(state, network);
  return network;
}

bool is_frr(const Document& document) {
  return has_frr_output(document);
}

v1::Network read_frr(std::span<const Reading> dumps, DumpTarget* target) {
  std::vector<Database> databases;
  Document all;
  for (const Reading& dump : dumps) {
    read_frr_databases(dump, databases);
    all.name += (all.name.empty() ? "" : ", ") + dump.document.name;
  }
  const Reading reading{all, dumps.front().settings, dumps.front().tell};
  const LinkState state = believed_state(reading, std::move(databases));
  if (state.edges.empty() && target == nullptr) {
    throw reading.error(fmt::format("the dump has no links; {}", kNoLinksAdvice));
  }
  return network_of(reading, state, target);
}

}  // namespace fluxo::formats
