#include "clients/cli/views/routes.h"

#include <map>
#include <unordered_map>

#include <fmt/format.h>

#include "clients/cli/views/output.h"
#include "clients/cli/views/wording.h"

namespace fluxo::cli {
namespace {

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

}  // namespace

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

std::string split_text(const v1::Route& route) {
  return fmt::format("split over {} paths", route.parts_size());
}

std::string segments_text(const SegmentList& segments) {
  std::string text;
  for (const v1::Segment& segment : segments) {
    text += text.empty() ? "" : ", ";
    text += segment.has_arc() ? "across " + segment.arc() : "to " + segment.node();
  }
  return text;
}

std::string igp_route_text(const SegmentList& segments) {
  return (is_steered(segments) ? "steered " : "by the IGP ") + segments_text(segments);
}

std::string list_note(const SegmentList& segments) {
  return segments.empty() ? "" : fmt::format("  [{}]", segments_text(segments));
}

std::string route_notes(const v1::Route& route) {
  return std::string(route.pin_broken() ? " (off its pin)" : "") +
         (route.unprotected() ? " (no backup)" : "") +
         (route.backup_too_narrow() ? " (backup too narrow)" : "") +
         (route.backup_drained() ? " (backup drained)" : "");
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
    std::string way = route.parts().empty() ? spell(route.arcs()) + list_note(route.segments())
                                            : split_text(route);
    way = has_segments_alone(route) ? igp_route_text(route.segments()) : way;
    table.row({route.demand(), volume(route.demand()), way + route_notes(route)});
    for (const v1::Part& part : route.parts()) {
      table.row({"", percent(part.share()), spell(part.arcs()) + list_note(part.segments())});
    }
    if (!route.backup_arcs().empty()) {
      table.row({"", "backup", spell(route.backup_arcs()) + list_note(route.backup_segments())});
    }
  }
  for (const v1::Unrouted& entry : unrouted) {
    table.row({entry.demand(), volume(entry.demand()), "unrouted: " + reason_text(entry.reason())});
  }
  return table.text();
}

}  // namespace fluxo::cli
