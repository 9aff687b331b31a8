#include "clients/cli/views/views.h"

#include <algorithm>
#include <map>
#include <unordered_map>

#include <fmt/format.h>

#include "clients/cli/views/wording.h"
#include "proto/wire/policy.h"
#include "solver/model/figures.h"

namespace fluxo::cli {
namespace {

template <class Element>
std::string state_text(const Element& element) {
  if (element.down()) {
    return element.drained() ? "down, drained" : "down";
  }
  return element.drained() ? "drained" : "";
}

// Spells paths by their nodes, and names an arc only where it has a parallel one.
class PathSpeller {
 public:
  explicit PathSpeller(const v1::Network& network) {
    for (const v1::Arc& arc : network.arcs()) {
      arcs_.emplace(arc.id(), &arc);
      ++between_[{arc.source(), arc.target()}];
    }
  }

  std::string operator()(const NameList& path) const {
    std::string text;
    for (const std::string& id : path) {
      const auto found = arcs_.find(id);
      if (found == arcs_.end()) {
        return fmt::format("{}", fmt::join(path, " "));
      }
      const v1::Arc& arc = *found->second;
      text += text.empty() ? arc.source() : "";
      text += between_.at({arc.source(), arc.target()}) > 1 ? fmt::format(" >({}) ", id) : " > ";
      text += arc.target();
    }
    return text.empty() ? "(stays at its node)" : text;
  }

 private:
  std::unordered_map<std::string_view, const v1::Arc*> arcs_;
  std::map<std::pair<std::string_view, std::string_view>, int> between_;
};

std::string ceiling_text(v1::CeilingStatus status) {
  if (status == v1::CEILING_STATUS_MET) {
    return "met";
  }
  return status == v1::CEILING_STATUS_UNREACHABLE ? "cannot be met, proved"
                                                  : "no way to meet it found";
}

std::string curve_text(const CongestionCurve& curve) {
  if (curve == CongestionCurve()) {
    return "fortz-thorup";
  }
  std::string text = fmt::format("0:{}", curve.slopes().front());
  for (std::size_t i = 0; i < curve.breakpoints().size(); ++i) {
    text += fmt::format(",{}:{}", curve.breakpoints()[i], curve.slopes()[i + 1]);
  }
  return text;
}

}  // namespace

std::string fit_text(v1::Fit fit) {
  if (fit == v1::FIT_FITS) {
    return "fits";
  }
  return fit == v1::FIT_DOES_NOT_FIT ? "does not fit, proved" : "no fit found";
}

std::string reason_text(v1::UnroutedReason reason) {
  switch (reason) {
    case v1::UNROUTED_REASON_SOURCE_DOWN:
      return "its source is down";
    case v1::UNROUTED_REASON_TARGET_DOWN:
      return "its target is down";
    case v1::UNROUTED_REASON_CONSTRAINTS:
      return "no path keeps to its constraints";
    case v1::UNROUTED_REASON_SHED:
      return "it is shed for lack of room";
    default:
      return "it has no path";
  }
}

std::string route_notes(const v1::Route& route) {
  return std::string(route.pin_broken() ? " (off its pin)" : "") +
         (route.unprotected() ? " (no backup)" : "") +
         (route.backup_too_narrow() ? " (backup too narrow)" : "") +
         (route.backup_drained() ? " (backup drained)" : "");
}

std::string constraints_text(const v1::Demand& demand) {
  std::vector<std::string> parts;
  if (demand.has_max_delay_ms()) {
    parts.push_back(fmt::format("at most {} ms", number(demand.max_delay_ms())));
  }
  if (demand.has_max_hops()) {
    parts.push_back("at most " + counted(demand.max_hops(), "hop"));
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

void add_summary(const v1::Summary& summary, TextTable& table) {
  table.row({"cost", number(summary.cost())})
      .row({"congestion", number(summary.congestion())})
      .row({"peak utilisation", percent(summary.max_utilization())})
      .row(
          {"overload", fmt::format("{} ({})", number(summary.overload()), fit_text(summary.fit()))})
      .row({"demands", fmt::format("{} routed, {} unrouted", number(summary.routed_demands()),
                                   number(summary.unrouted_demands()))})
      .row({"lower bound", summary.has_lower_bound()
                               ? fmt::format("{} (gap {})", number(summary.lower_bound()),
                                             fine_percent(summary.gap()))
                               : "none proved"});
  if (summary.shed_demands() > 0) {
    table.row({"shed", fmt::format("{}, of volume {}", counted(summary.shed_demands(), "demand"),
                                   number(summary.shed_volume()))});
  }
  if (summary.unprotected_demands() + summary.unfit_backups() > 0) {
    table.row({"backups", fmt::format("{} missing, {} too narrow or drained",
                                      number(summary.unprotected_demands()),
                                      number(summary.unfit_backups()))});
  }
  if (summary.has_utilization_ceiling_status()) {
    table.row({"ceiling on utilisation", ceiling_text(summary.utilization_ceiling_status())});
  }
  if (summary.has_congestion_ceiling_status()) {
    table.row({"ceiling on congestion", ceiling_text(summary.congestion_ceiling_status())});
  }
}

std::string objective_text(const v1::Policy& policy) {
  const std::string name = name_of(wire::from_wire(policy).objective);
  return policy.objective() == v1::OBJECTIVE_BLEND
             ? fmt::format("{} ({} x cost + {} x congestion)", name,
                           number(1 - policy.blend_weight()), number(policy.blend_weight()))
             : name;
}

void add_policy(const v1::Policy& policy, TextTable& table) {
  table.row({"objective", objective_text(policy)})
      .row({"max moves", policy.has_max_moves() ? std::to_string(policy.max_moves()) : "unlimited"})
      .row({"min gain", fine_percent(policy.min_gain())})
      .row({"flap hold", number(policy.flap_hold_seconds()) + " s"})
      .row({"on overload", policy.on_overload() == v1::OVERLOAD_ACTION_SHED ? "shed" : "spread"})
      .row({"congestion curve", curve_text(wire::from_wire(policy).congestion)});
  if (policy.has_utilization_ceiling()) {
    table.row({"utilisation at most", number(100 * policy.utilization_ceiling()) + "%"});
  }
  if (policy.has_congestion_ceiling()) {
    table.row({"congestion at most", number(policy.congestion_ceiling())});
  }
}

std::string summary_line(const v1::Summary& summary) {
  std::string line = fmt::format("cost {}, congestion {}, peak {}", number(summary.cost()),
                                 number(summary.congestion()), percent(summary.max_utilization()));
  if (summary.overload() > 0) {
    line += ", overload " + number(summary.overload());
  }
  if (summary.unrouted_demands() > 0) {
    line += fmt::format(", {} unrouted", number(summary.unrouted_demands()));
  }
  return summary.has_gap() ? line + ", gap " + fine_percent(summary.gap()) : line;
}

std::string commit_line(const v1::Commit& commit) {
  return fmt::format("revision {}: {}\n", commit.revision(), summary_line(commit.summary()));
}

std::string routes_table(const v1::Network& network, const RouteList& routes,
                         const UnroutedList& unrouted) {
  std::unordered_map<std::string_view, double> volumes;
  for (const v1::Demand& demand : network.demands()) {
    volumes.emplace(demand.id(), demand.volume());
  }
  const auto volume = [&](const std::string& demand) {
    const auto found = volumes.find(demand);
    return found == volumes.end() ? "" : number(found->second);
  };
  const PathSpeller spell(network);
  TextTable table("lrl");
  table.row({"DEMAND", "VOLUME", "PATH"});
  for (const v1::Route& route : routes) {
    table.row({route.demand(), volume(route.demand()), spell(route.arcs()) + route_notes(route)});
    if (!route.backup_arcs().empty()) {
      table.row({"", "backup", spell(route.backup_arcs())});
    }
  }
  for (const v1::Unrouted& entry : unrouted) {
    table.row({entry.demand(), volume(entry.demand()), "unrouted: " + reason_text(entry.reason())});
  }
  return table.text();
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
  TextTable nodes("lrrll");
  nodes.row({"NODE", "LATITUDE", "LONGITUDE", "STATE", routers ? "ROUTER ID" : ""});
  for (const v1::Node& node : network.nodes()) {
    nodes.row({node.id(), node.has_latitude() ? fmt::format("{}", node.latitude()) : "",
               node.has_longitude() ? fmt::format("{}", node.longitude()) : "", state_text(node),
               node.router_id()});
  }
  TextTable arcs("llllrrrlll");
  arcs.row({"ARC", "LINK", "FROM", "TO", "CAPACITY", "COST", "DELAY MS", "RISK GROUPS", "TAGS",
            "STATE"});
  for (const v1::Arc& arc : network.arcs()) {
    arcs.row({arc.id(), arc.link(), arc.source(), arc.target(), number(arc.capacity()),
              number(arc.cost()), number(arc.delay_ms()),
              fmt::format("{}", fmt::join(arc.risk_groups(), ", ")),
              fmt::format("{}", fmt::join(arc.tags(), ", ")), state_text(arc)});
  }
  TextTable demands("lllrrl");
  demands.row({"DEMAND", "FROM", "TO", "VOLUME", "PRIORITY", "CONSTRAINTS"});
  for (const v1::Demand& demand : network.demands()) {
    demands.row({demand.id(), demand.source(), demand.target(), number(demand.volume()),
                 std::to_string(demand.priority()), constraints_text(demand)});
  }
  return nodes.text() + "\n" + arcs.text() + "\n" + demands.text();
}

void warn_of_trouble(const v1::Summary& summary, const std::string& subject) {
  if (summary.overload() > 0) {
    warn(fmt::format("{} has an overload of {}, with a peak of {} ({})", subject,
                     number(summary.overload()), percent(summary.max_utilization()),
                     fit_text(summary.fit())));
  }
  const auto missed = [](v1::CeilingStatus status) {
    return status == v1::CEILING_STATUS_NOT_MET || status == v1::CEILING_STATUS_UNREACHABLE;
  };
  if (const v1::CeilingStatus status = summary.utilization_ceiling_status(); missed(status)) {
    warn(fmt::format("{} is above the ceiling on utilisation, with a peak of {}% ({})", subject,
                     number(100 * summary.max_utilization()), ceiling_text(status)));
  }
  if (const v1::CeilingStatus status = summary.congestion_ceiling_status(); missed(status)) {
    warn(fmt::format("{} is above the ceiling on congestion, with {} ({})", subject,
                     number(summary.congestion()), ceiling_text(status)));
  }
  if (summary.unrouted_demands() > 0) {
    warn(fmt::format("{} leaves {} unrouted", subject,
                     counted(summary.unrouted_demands(), "demand")));
  }
  if (summary.shed_demands() > 0) {
    warn(fmt::format("{} sheds a volume of {} ({})", subject, number(summary.shed_volume()),
                     fit_text(summary.fit())));
  }
  if (summary.drained_load() > 0) {
    warn(fmt::format("{} leaves a load of {} on drained elements, which has no other way", subject,
                     number(summary.drained_load())));
  }
  if (summary.unprotected_demands() > 0) {
    warn(fmt::format("{} has no backup for {}", subject,
                     counted(summary.unprotected_demands(), "protected demand")));
  }
  if (summary.unfit_backups() > 0) {
    warn(fmt::format("{} has only a backup that is too narrow or drained for {}", subject,
                     counted(summary.unfit_backups(), "protected demand")));
  }
  if (summary.broken_pins() > 0) {
    warn(fmt::format("{} goes around {}", subject, counted(summary.broken_pins(), "broken pin")));
  }
}

void warn_of_holds(const v1::GetStatusResponse& status) {
  if (status.held_arcs() > 0) {
    warn(fmt::format(
        "the daemon holds {} after flapping, and this answer may route over what it holds",
        counted(status.held_arcs(), "arc")));
  }
}

}  // namespace fluxo::cli
