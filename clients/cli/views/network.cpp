#include "clients/cli/views/network.h"

#include <algorithm>

#include <fmt/format.h>

#include "clients/cli/views/lists.h"
#include "clients/cli/views/names.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/wording.h"
#include "solver/model/policy.h"

namespace fluxo::cli {
namespace {

template <class Element>
std::string state_text(const Element& element) {
  if (element.down()) {
    return element.drained() ? "down, drained" : "down";
  }
  return element.drained() ? "drained" : "";
}

// A column that no element has a value for goes without its heading.
template <class Elements, class Has>
std::string heading_if(const Elements& elements, Has has, const char* heading) {
  return std::ranges::any_of(elements, has) ? heading : "";
}

// A label or a colour, as routers print it.
std::string digits_unless_zero(std::uint32_t value) {
  return value == 0 ? "" : std::to_string(value);
}

std::string nodes_table(const v1::Network& network) {
  const auto& nodes = network.nodes();
  TextTable table("lrrllrr");
  table.row({"NODE", "LATITUDE", "LONGITUDE", "STATE",
             heading_if(nodes, &v1::Node::has_router_id, "ROUTER ID"),
             heading_if(nodes, &v1::Node::has_max_segments, "MAX SEGMENTS"),
             heading_if(nodes, &v1::Node::has_node_sid, "SID")});
  for (const v1::Node& node : nodes) {
    table.row({node.id(), node.has_latitude() ? fmt::format("{}", node.latitude()) : "",
               node.has_longitude() ? fmt::format("{}", node.longitude()) : "", state_text(node),
               node.router_id(), digits_unless_zero(node.max_segments()),
               digits_unless_zero(node.node_sid())});
  }
  return table.text();
}

std::string network_arcs_table(const v1::Network& network) {
  const auto& arcs = network.arcs();
  TextTable table("llllrrrlllrllr");
  table.row({"ARC", "LINK", "FROM", "TO", "CAPACITY", "COST", "DELAY MS", "RISK GROUPS", "TAGS",
             "STATE", heading_if(arcs, &v1::Arc::has_igp_metric, "IGP METRIC"),
             heading_if(arcs, &v1::Arc::has_local_address, "LOCAL ADDRESS"),
             heading_if(arcs, &v1::Arc::has_remote_address, "REMOTE ADDRESS"),
             heading_if(arcs, &v1::Arc::has_adjacency_sid, "SID")});
  for (const v1::Arc& arc : arcs) {
    table.row({arc.id(), arc.link(), arc.source(), arc.target(), number(arc.capacity()),
               number(arc.cost()), number(arc.delay_ms()),
               fmt::format("{}", fmt::join(arc.risk_groups(), ", ")),
               fmt::format("{}", fmt::join(arc.tags(), ", ")), state_text(arc),
               arc.has_igp_metric() ? number(arc.igp_metric()) : "", arc.local_address(),
               arc.remote_address(), digits_unless_zero(arc.adjacency_sid())});
  }
  return table.text();
}

std::string demands_table(const v1::Network& network) {
  TextTable table("lllrrlr");
  table.row({"DEMAND", "FROM", "TO", "VOLUME", "PRIORITY", "CONSTRAINTS",
             heading_if(network.demands(), &v1::Demand::has_color, "COLOR")});
  for (const v1::Demand& demand : network.demands()) {
    table.row({demand.id(), demand.source(), demand.target(), number(demand.volume()),
               std::to_string(demand.priority()), constraints_text(demand),
               digits_unless_zero(demand.color())});
  }
  return table.text();
}

}  // namespace

std::string constraints_text(const v1::Demand& demand) {
  std::vector<std::string> parts;
  if (demand.has_max_delay_ms()) {
    parts.push_back(fmt::format("at most {} ms", number(demand.max_delay_ms())));
  }
  if (demand.has_max_hops()) {
    parts.push_back("at most " + counted(demand.max_hops(), "hop"));
  }
  if (demand.has_max_paths()) {
    parts.push_back("at most " + counted(demand.max_paths(), "path"));
  }
  const auto add = [&](std::string_view what, const NameList& names) {
    if (!names.empty()) {
      parts.push_back(fmt::format("{} {}", what, fmt::join(names, ", ")));
    }
  };
  add("avoids the tags", demand.avoid_tags());
  add("requires the tags", demand.require_tags());
  add("avoids", demand.avoid_nodes());
  add("pinned to", demand.pinned_arcs());
  if (demand.has_protection()) {
    parts.push_back("protection " + name_of(demand.protection()));
  }
  return fmt::format("{}", fmt::join(parts, "; "));
}

void keep_fullest(v1::GetArcLoadsResponse& loads, std::optional<std::size_t> top) {
  auto& arcs = *loads.mutable_arcs();
  std::stable_sort(arcs.pointer_begin(), arcs.pointer_end(), [](const auto* a, const auto* b) {
    return a->utilization() > b->utilization();
  });
  if (top && *top < static_cast<std::size_t>(arcs.size())) {
    arcs.erase(arcs.begin() + static_cast<int>(*top), arcs.end());
  }
}

std::string arcs_table(const v1::GetArcLoadsResponse& loads) {
  TextTable table("llllrrrrl");
  table.row({"ARC", "LINK", "FROM", "TO", "LOAD", "CAPACITY", "USED", "DEMANDS", "STATE"});
  for (const v1::ArcLoad& arc : loads.arcs()) {
    std::string state = state_text(arc);
    if (arc.utilization() > kFitRatio) {
      state += state.empty() ? "overloaded" : ", overloaded";
    }
    table.row({arc.arc(), arc.link(), arc.source(), arc.target(), number(arc.load()),
               number(arc.capacity()), percent(arc.utilization()), number(arc.demands()), state});
  }
  return table.text();
}

std::string network_tables(const v1::Network& network) {
  return nodes_table(network) + "\n" + network_arcs_table(network) + "\n" + demands_table(network);
}

}  // namespace fluxo::cli
