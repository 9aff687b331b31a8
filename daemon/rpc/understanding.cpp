#include "daemon/rpc/understanding.h"

#include <fmt/core.h>

#include "proto/wire/backup.h"
#include "solver/model/input_error.h"

namespace fluxo {
namespace {

constexpr std::string_view kHowToUnderstand =
    "use a client that reads parts, and lists ROUTE_KIND_SPLIT in its request's `understands`";
constexpr std::string_view kHowToUnderstandSegments =
    "use a client that reads segments, and lists ROUTE_KIND_SEGMENTS in its request's "
    "`understands`";

}  // namespace

void Understanding::check(const std::string& demand, const Route& route) const {
  if (!covers(route) && route.installed.by_igp()) {
    throw InputError(
        fmt::format("the answer would give demand {} segments and no arcs, which this client would "
                    "misread; {}, or set forwarding to paths",
                    quote(demand), kHowToUnderstandSegments),
        InputError::Kind::kOutdated);
  }
  if (!covers(route)) {
    throw InputError(
        fmt::format("the answer would have demand {} split over {} paths, which this client would "
                    "misread; {}, or set max_paths to 1",
                    quote(demand), route.installed.part_count(), kHowToUnderstand),
        InputError::Kind::kOutdated);
  }
}

bool Understanding::covers(const Transition& transition) const {
  return complete() || std::ranges::all_of(transition.entries, [&](const Transition::Entry& entry) {
           return covers(entry.route);
         });
}

void Understanding::check(const Network& network, const Routing& routing) const {
  if (!covers(routing.tally())) {
    network.demands().for_each(
        [&](DemandId id, const Demand& demand) { check(demand.name, routing[id]); });
  }
}

void Understanding::check(const Transition& transition) const {
  for (const Transition::Entry& entry : transition.entries) {
    check(entry.demand, entry.route);
  }
}

void Understanding::check(const Front& front) const {
  for (const Front::Point& point : front.points) {
    if (!covers(point.summary)) {
      check(front.network(), front.routing_at(point));
    }
  }
}

void Understanding::check(const Explanation& explanation) const {
  const Situation& situation = explanation.situation;
  check(situation.network.demands()[explanation.demand].name,
        situation.routing[explanation.demand]);
}

void Understanding::check_detours(const Network& network, const Stopover* stopover) const {
  if (stopover != nullptr) {
    for (const DemandId id : stopover->detoured) {
      check(network.demands()[id].name, stopover->routing[id]);
    }
  }
}

void Understanding::check_backup(const Situation& situation) const {
  check(situation.network, situation.routing);
  if (!survival_ && situation.policy.survive.any()) {
    throw InputError(
        "the policy has survive, which this client would leave out of the backup; use a client "
        "that lists ROUTE_KIND_SURVIVAL in its request's `understands`",
        InputError::Kind::kOutdated);
  }
  if (!segments_ && wire::has_segments_or_colors(situation)) {
    throw InputError(fmt::format("{}, which this client would leave out of the backup; {}",
                                 situation.network.graph().igp() == nullptr
                                     ? "a demand has a color"
                                     : "the policy or a node has rules on segments",
                                 kHowToUnderstandSegments),
                     InputError::Kind::kOutdated);
  }
  if (!splits_ && wire::has_max_paths(situation)) {
    throw InputError(fmt::format("the policy or a demand has max_paths, which this client would "
                                 "leave out of the backup; {}",
                                 kHowToUnderstand),
                     InputError::Kind::kOutdated);
  }
}

}  // namespace fluxo
