#include "proto/wire/stated_route.h"

#include <cmath>

#include "proto/wire/routing.h"
#include "solver/model/igp/encoding.h"
#include "solver/model/lookup.h"

namespace fluxo::wire {
namespace {

Path stated_path(const Network& network, DemandId id,
                 const google::protobuf::RepeatedPtrField<std::string>& names) {
  Path path;
  for (const std::string& name : names) {
    path.push_back(existing(network.arcs(), "arc", name));
  }
  const Demand& demand = network.demands()[id];
  if (!network.graph().is_path(path, demand.source, demand.target)) {
    const auto out =
        std::ranges::find_if(path, [&](ArcId arc) { return !network.graph().usable(arc); });
    throw InputError(fmt::format(
        "the arcs of demand {} are no path between its ends{}", quote(demand.name),
        out == path.end()
            ? ""
            : fmt::format(": arc {} is out of service", quote(network.arcs()[*out].name))));
  }
  return path;
}

std::vector<Part> stated_parts(const Network& network, DemandId id, const v1::Route& route) {
  // For the rounding of shares that were worked out.
  constexpr double kSlack = 1e-9;
  const auto refusal = [&](const std::string& cause) {
    return InputError(fmt::format("demand {}: {}", quote(route.demand()), cause));
  };
  if (!route.arcs().empty() || !route.backup_arcs().empty()) {
    throw refusal("a route with parts can have neither arcs nor backup_arcs");
  }
  std::vector<Part> parts;
  double sum = 0;
  for (const v1::Part& part : route.parts()) {
    if (std::isnan(part.share()) || part.share() < kLeastShare - kSlack) {
      throw refusal(fmt::format("parts[{}]: share must be at least {}, but is {}", parts.size(),
                                kLeastShare, part.share()));
    }
    sum += part.share();
    parts.push_back({part.share(), SmallPath(stated_path(network, id, part.arcs()))});
  }
  if (std::abs(sum - 1) > kSlack) {
    throw refusal(fmt::format("the shares of its parts must add up to 1, but add up to {}", sum));
  }
  return parts;
}

// It may lead anywhere.
SmallPath stated_list(const Network& network, NodeId at, const SegmentList& segments) {
  Path list;
  for (const v1::Segment& segment : segments) {
    list.push_back(segment.has_arc()
                       ? existing(network.arcs(), "arc", segment.arc())
                       : node_segment(at, existing(network.nodes(), "node", segment.node())));
    at = network.graph().end(list.back());
  }
  return SmallPath(list);
}

Installed stated_segments(const Network& network, DemandId id, const v1::Route& route) {
  const Demand& demand = network.demands()[id];
  if (!network.graph().steers()) {
    throw InputError(fmt::format("demand {}: a route with segments alone needs forwarding segments",
                                 quote(demand.name)));
  }
  const SmallPath list = stated_list(network, demand.source, route.segments());
  if (!is_list(network.graph(), list, demand.source, demand.target)) {
    throw InputError(
        fmt::format("the segments of demand {} do not lead to its target", quote(demand.name)));
  }
  return Installed::over_igp(list);
}

}  // namespace

Installed from_wire(const Network& network, DemandId id, const v1::Route& route) {
  const auto list = [&](const SegmentList& segments) {
    return stated_list(network, network.demands()[id].source, segments);
  };
  if (!route.parts().empty()) {
    std::vector<SmallPath> lists;
    for (const v1::Part& part : route.parts()) {
      lists.push_back(list(part.segments()));
    }
    return Installed(stated_parts(network, id, route)).with_lists(std::move(lists));
  }
  if (route.arcs().empty() && !route.segments().empty()) {
    return stated_segments(network, id, route);
  }
  const Path backup =
      route.backup_arcs().empty() ? Path() : stated_path(network, id, route.backup_arcs());
  const Installed path = Installed(stated_path(network, id, route.arcs())).with_backup(backup);
  return route.segments().empty()
             ? path
             : path.with_lists({list(route.segments()), list(route.backup_segments())});
}

}  // namespace fluxo::wire
