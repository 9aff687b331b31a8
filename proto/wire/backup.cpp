#include "proto/wire/backup.h"

#include "proto/wire/network.h"
#include "proto/wire/policy.h"
#include "proto/wire/stated_route.h"
#include "solver/live/reaction.h"
#include "solver/live/repair/repair.h"
#include "solver/model/lookup.h"
#include "solver/model/under_policy.h"

namespace fluxo::wire {
namespace {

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
    routing.route(network, id, from_wire(network, id, route));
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
