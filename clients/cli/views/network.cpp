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
  const bool routers = std::ranges::any_of(network.nodes(), &v1::Node::has_router_id);
  const bool limits = std::ranges::any_of(network.nodes(), &v1::Node::has_max_segments);
  TextTable nodes("lrrllr");
  nodes.row({"NODE", "LATITUDE", "LONGITUDE", "STATE", routers ? "ROUTER ID" : "",
             limits ? "MAX SEGMENTS" : ""});
  for (const v1::Node& node : network.nodes()) {
    nodes.row({node.id(), node.has_latitude() ? fmt::format("{}", node.latitude()) : "",
               node.has_longitude() ? fmt::format("{}", node.longitude()) : "", state_text(node),
               node.router_id(), node.has_max_segments() ? number(node.max_segments()) : ""});
  }
  const bool metrics = std::ranges::any_of(network.arcs(), &v1::Arc::has_igp_metric);
  TextTable arcs("llllrrrlllr");
  arcs.row({"ARC", "LINK", "FROM", "TO", "CAPACITY", "COST", "DELAY MS", "RISK GROUPS", "TAGS",
            "STATE", metrics ? "IGP METRIC" : ""});
  for (const v1::Arc& arc : network.arcs()) {
    arcs.row({arc.id(), arc.link(), arc.source(), arc.target(), number(arc.capacity()),
              number(arc.cost()), number(arc.delay_ms()),
              fmt::format("{}", fmt::join(arc.risk_groups(), ", ")),
              fmt::format("{}", fmt::join(arc.tags(), ", ")), state_text(arc),
              arc.has_igp_metric() ? number(arc.igp_metric()) : ""});
  }
  TextTable demands("lllrrl");
  demands.row({"DEMAND", "FROM", "TO", "VOLUME", "PRIORITY", "CONSTRAINTS"});
  for (const v1::Demand& demand : network.demands()) {
    demands.row({demand.id(), demand.source(), demand.target(), number(demand.volume()),
                 std::to_string(demand.priority()), constraints_text(demand)});
  }
  return nodes.text() + "\n" + arcs.text() + "\n" + demands.text();
}

}  // namespace fluxo::cli
