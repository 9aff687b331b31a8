#include "proto/wire/backup.h"

#include <cmath>

#include "proto/wire/network.h"
#include "proto/wire/policy.h"
#include "proto/wire/routing.h"
#include "solver/live/reaction.h"
#include "solver/live/repair/repair.h"
#include "solver/model/igp/encoding.h"
#include "solver/model/lookup.h"
#include "solver/model/under_policy.h"

namespace fluxo::wire {
namespace {

Path restored_path(const Network& network, DemandId id,
                   const google::protobuf::RepeatedPtrField<std::string>& names) {
  Path path;
  for (const std::string& name : names) {
    path.push_back(existing(network.arcs(), "arc", name));
  }
  const Demand& demand = network.demands()[id];
  if (!network.graph().is_path(path, demand.source, demand.target)) {
    throw InputError(
        fmt::format("the arcs of demand {} are no path between its ends", quote(demand.name)));
  }
  return path;
}

std::vector<Part> restored_parts(const Network& network, DemandId id, const v1::Route& route) {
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
    parts.push_back({part.share(), SmallPath(restored_path(network, id, part.arcs()))});
  }
  if (std::abs(sum - 1) > kSlack) {
    throw refusal(fmt::format("the shares of its parts must add up to 1, but add up to {}", sum));
  }
  return parts;
}

// It may lead anywhere.
SmallPath restored_list(const Network& network, NodeId at, const SegmentList& segments) {
  Path list;
  for (const v1::Segment& segment : segments) {
    list.push_back(segment.has_arc()
                       ? existing(network.arcs(), "arc", segment.arc())
                       : node_segment(at, existing(network.nodes(), "node", segment.node())));
    at = network.graph().end(list.back());
  }
  return SmallPath(list);
}

Installed restored_segments(const Network& network, DemandId id, const v1::Route& route) {
  const Demand& demand = network.demands()[id];
  if (!network.graph().steers()) {
    throw InputError(fmt::format("demand {}: a route with segments alone needs forwarding segments",
                                 quote(demand.name)));
  }
  const SmallPath list = restored_list(network, demand.source, route.segments());
  if (!is_list(network.graph(), list, demand.source, demand.target)) {
    throw InputError(
        fmt::format("the segments of demand {} do not lead to its target", quote(demand.name)));
  }
  return Installed::over_igp(list);
}

// A list that does not force its path is replaced when the route is installed.
Installed restored_route(const Network& network, DemandId id, const v1::Route& route) {
  const auto list = [&](const SegmentList& segments) {
    return restored_list(network, network.demands()[id].source, segments);
  };
  if (!route.parts().empty()) {
    std::vector<SmallPath> lists;
    for (const v1::Part& part : route.parts()) {
      lists.push_back(list(part.segments()));
    }
    return Installed(restored_parts(network, id, route)).with_lists(std::move(lists));
  }
  if (route.arcs().empty() && !route.segments().empty()) {
    return restored_segments(network, id, route);
  }
  const Path backup =
      route.backup_arcs().empty() ? Path() : restored_path(network, id, route.backup_arcs());
  const Installed path = Installed(restored_path(network, id, route.arcs())).with_backup(backup);
  return route.segments().empty()
             ? path
             : path.with_lists({list(route.segments()), list(route.backup_segments())});
}

Routing restored_routing(const Network& network, const v1::Routing& message) {
  Routing routing;
  const auto demand_named = [&](const std::string& name) {
    const DemandId id = existing(network.demands(), "demand", name);
    if (routing[id].state != RouteState::kAbsent) {
      throw InputError(fmt::format("demand {} is listed twice", quote(name)));
    }
    return id;
  };
  for (const v1::Route& route : message.routes()) {
    const DemandId id = demand_named(route.demand());
    routing.route(network, id, restored_route(network, id, route));
  }
  // The repair works out the other reasons again.
  for (const v1::Unrouted& entry : message.unrouted()) {
    routing.unroute(
        network, demand_named(entry.demand()),
        entry.reason() == v1::UNROUTED_REASON_SHED ? RouteState::kShed : RouteState::kNoPath);
  }
  network.demands().for_each([&](DemandId id, const Demand& demand) {
    if (routing[id].state == RouteState::kAbsent) {
      throw InputError(fmt::format("demand {} is neither routed nor unrouted", quote(demand.name)));
    }
  });
  return routing;
}

}  // namespace

bool has_max_paths(const Situation& situation) {
  bool found = situation.policy.max_paths > 1;
  situation.network.demands().for_each(
      [&](DemandId, const Demand& demand) { found = found || demand.max_paths > 0; });
  return found;
}

bool has_segments_or_colors(const Situation& situation) {
  bool colored = false;
  situation.network.demands().for_each(
      [&](DemandId, const Demand& demand) { colored = colored || demand.color > 0; });
  return colored || situation.network.graph().igp() != nullptr;
}

std::uint32_t backup_format(const Situation& situation) {
  if (situation.policy.survive.any()) {
    return kSurvivalBackupFormat;
  }
  if (has_segments_or_colors(situation)) {
    return kSegmentBackupFormat;
  }
  return has_max_paths(situation) ? kSplitBackupFormat : kFirstBackupFormat;
}

void check_backup_format(std::uint32_t format) {
  if (format < kFirstBackupFormat || format > kNewestBackupFormat) {
    throw InputError(
        format == 0
            ? "this is not a backup: format is missing"
            : fmt::format(
                  "the backup has format {}, and this release reads up to format {}; upgrade it",
                  format, kNewestBackupFormat));
  }
}

Situation from_wire(const v1::Backup& backup) {
  check_backup_format(backup.format());
  if (!backup.has_policy()) {
    throw InputError("policy is missing");
  }
  Situation restored{from_wire(backup.network()), from_wire(backup.policy())};
  restored.network = under(restored.policy, restored.network);
  const Network& network = restored.network;
  try {
    restored.routing = restored_routing(network, backup.routing());
  } catch (const InputError& error) {
    throw error.at("routing");
  }
  carry_over(network, Routing(restored.routing), network, restored.policy, restored.routing);
  if (restored.policy.sheds() && restored.routing.overloads(network.graph())) {
    react(network, updated(restored.policy, {.max_moves = 0}), {}, restored.routing);
  }
  restored.summary = restored.routing.summary(network, restored.policy);
  return restored;
}

}  // namespace fluxo::wire
