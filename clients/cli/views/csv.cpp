#include "clients/cli/views/csv.h"

#include <array>
#include <unordered_map>

#include <fmt/format.h>

#include "clients/cli/views/lists.h"
#include "clients/cli/views/names.h"
#include "clients/cli/views/routes.h"
#include "proto/wire/install_words.h"
#include "solver/model/input_error.h"

namespace fluxo::cli {
namespace {

std::string csv_cell(const std::string& name) {
  std::string text = printable(name);
  const std::size_t first = text.find_first_not_of(' ');
  if (first != std::string::npos &&
      std::string_view("=+-@").find(text[first]) != std::string_view::npos) {
    text.insert(0, "'");
  }
  // Some spreadsheets split at semicolons, and would then see a formula after one.
  for (std::size_t at = text.find(';'); at != std::string::npos; at = text.find(';', at + 1)) {
    text.insert(at + 1, text.find_first_of("=+-@", at + 1) == at + 1 ? "'" : "");
  }
  if (text.find_first_of(",;\"") == std::string::npos && !text.starts_with(' ') &&
      !text.ends_with(' ')) {
    return text;
  }
  std::string quoted = "\"";
  for (const char c : text) {
    quoted.append(c == '"' ? 2 : 1, c);
  }
  return quoted + '"';
}

std::string csv_cell(const NameList& names) {
  return csv_cell(fmt::format("{}", fmt::join(names, "|")));
}

std::string csv_cell(const google::protobuf::RepeatedField<std::uint32_t>& labels) {
  return fmt::format("{}", fmt::join(labels, "|"));
}

template <class Number>
  requires std::is_arithmetic_v<Number>
std::string csv_cell(Number number) {
  return fmt::format("{}", number);
}

NameList names_of(const SegmentList& segments) {
  NameList names;
  for (const v1::Segment& segment : segments) {
    names.Add(segment.has_arc() ? "arc:" + segment.arc() : "node:" + segment.node());
  }
  return names;
}

template <class... Cells>
std::string csv_row(const Cells&... cells) {
  return fmt::format("{}\r\n", fmt::join(std::array{csv_cell(cells)...}, ","));
}

}  // namespace

std::string routes_csv(const v1::Network& network, const v1::Routing& routing) {
  std::unordered_map<std::string_view, const v1::Demand*> demands;
  for (const v1::Demand& demand : network.demands()) {
    demands.emplace(demand.id(), &demand);
  }
  const bool has_shares = routing.summary().split_demands() > 0;
  const bool has_segments = routing.summary().has_steered_demands();
  std::string text = fmt::format("id,source,target,volume,arcs,backup_arcs,unrouted{}{}\r\n",
                                 has_shares ? ",share" : "", has_segments ? ",segments" : "");
  // A part's row has the part's volume, so that the volumes on an arc add up to its load.
  const auto add = [&](const std::string& id, double share, const NameList& arcs,
                       const NameList& backup, const SegmentList& segments,
                       const std::string& reason) {
    const auto found = demands.find(id);
    const v1::Demand& demand =
        found == demands.end() ? v1::Demand::default_instance() : *found->second;
    const auto row = [&](const auto&... more) {
      return csv_row(id, demand.source(), demand.target(), share * demand.volume(), arcs, backup,
                     reason, more...);
    };
    const auto with_share = [&](const auto&... more) {
      return has_shares ? row(share, more...) : row(more...);
    };
    text += has_segments ? with_share(names_of(segments)) : with_share();
  };
  for (const v1::Route& route : routing.routes()) {
    if (route.parts().empty()) {
      add(route.demand(), 1, route.arcs(), route.backup_arcs(), route.segments(), "");
    }
    for (const v1::Part& part : route.parts()) {
      add(route.demand(), part.share(), part.arcs(), {}, part.segments(), "");
    }
  }
  for (const v1::Unrouted& entry : routing.unrouted()) {
    add(entry.demand(), 1, {}, {}, {}, reason_text(entry.reason()));
  }
  return text;
}

std::string arcs_csv(const v1::GetArcLoadsResponse& loads) {
  std::string text = "arc,link,source,target,load,capacity,utilization,demands,down,drained\r\n";
  for (const v1::ArcLoad& arc : loads.arcs()) {
    text += csv_row(arc.arc(), arc.link(), arc.source(), arc.target(), arc.load(), arc.capacity(),
                    arc.utilization(), arc.demands(), arc.down(), arc.drained());
  }
  return text;
}

std::string installations_csv(const v1::GetInstallationsResponse& response) {
  std::string text =
      "demand,state,cause,detail,segments,labels,reported_labels,policy,color,connector\r\n";
  for (const v1::Installation& one : response.installations()) {
    text += csv_row(one.demand(), wire::state_name(one.state()), wire::cause_name(one.cause()),
                    one.detail(), names_of(one.segments()), one.labels(), one.reported_labels(),
                    one.policy(), one.color(), one.connector());
  }
  return text;
}

std::string front_csv(const v1::ParetoFront& front) {
  const bool survives = front.points(0).summary().has_worst_utilization();
  std::string text = fmt::format("point,cost,congestion,max_utilization,overload,moves,knee{}\r\n",
                                 survives ? ",worst_utilization" : "");
  for (const v1::ParetoPoint& point : front.points()) {
    const v1::Summary& summary = point.summary();
    const auto row = [&](const auto&... more) {
      return csv_row(point.id(), summary.cost(), summary.congestion(), summary.max_utilization(),
                     summary.overload(), point.has_moves() ? std::to_string(point.moves()) : "",
                     point.knee(), more...);
    };
    text += survives ? row(summary.worst_utilization()) : row();
  }
  return text;
}

std::string failures_csv(const v1::FailureSweep& sweep) {
  const bool survives = std::ranges::any_of(sweep.failures(), &v1::Failure::has_by_routers);
  std::string text =
      "name,kind,unrouted_demands,own_demands,overload,max_utilization,fullest_arc,cost,congestion,"
      "moves,shed_demands,shed_volume,settled_unrouted_demands,settled_shed_volume,"
      "settled_overload,settled_max_utilization,settled_moves";
  text += survives ? ",routers_max_utilization,routers_fullest_arc\r\n" : "\r\n";
  for (const v1::Failure& failure : sweep.failures()) {
    const v1::Summary& summary = failure.summary();
    const v1::Summary& later = failure.settled().summary();
    const auto settled = [&](auto figure) { return failure.has_settled() ? csv_cell(figure) : ""; };
    const auto row = [&](const auto&... more) {
      return csv_row(failure.name(), name_of(failure.kind()), summary.unrouted_demands(),
                     failure.own_demands(), summary.overload(), summary.max_utilization(),
                     failure.fullest_arc(), summary.cost(), summary.congestion(), failure.moves(),
                     summary.shed_demands(), summary.shed_volume(),
                     settled(later.unrouted_demands()), settled(later.shed_volume()),
                     settled(later.overload()), settled(later.max_utilization()),
                     settled(failure.settled().moves()), more...);
    };
    const v1::RoutersReaction& routers = failure.by_routers();
    text += survives ? row(failure.has_by_routers() ? csv_cell(routers.max_utilization()) : "",
                           routers.fullest_arc())
                     : row();
  }
  return text;
}

}  // namespace fluxo::cli
