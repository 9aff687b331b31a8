#include "proto/wire/upgrades.h"

#include "proto/wire/answers.h"
#include "proto/wire/failure_kinds.h"
#include "proto/wire/network.h"

namespace fluxo::wire {

v1::UpgradePlan to_wire(const UpgradePlan& plan, std::uint64_t revision) {
  const Network& network = plan.after.network;
  v1::UpgradePlan message;
  message.set_revision(revision);
  for (const Purchase& purchase : plan.purchases) {
    v1::Upgrade& upgrade = *message.add_upgrades();
    upgrade.set_link(purchase.link);
    upgrade.set_capacity(purchase.capacity);
    upgrade.set_old_capacity(purchase.old_capacity);
    upgrade.set_new_link(purchase.is_new);
    upgrade.set_steps(static_cast<std::uint32_t>(purchase.steps));
    upgrade.set_price(purchase.price);
    upgrade.set_arc(network.arcs()[purchase.arc].name);
    set_failure(network.graph(), purchase.failure, upgrade);
    upgrade.set_utilization(purchase.utilization);
    upgrade.set_utilization_without(purchase.utilization_without);
  }
  message.set_price(plan.price);
  message.set_lower_bound(plan.lower_bound);
  message.set_utilization_ceiling(plan.ceilings.intact);
  if (plan.after.policy.survive.any()) {
    message.set_failure_ceiling(plan.ceilings.failed);
  }
  for (const Severance& severance : plan.severances) {
    v1::Severance& added = *message.add_severances();
    set_failure(network.graph(), severance.failure, added);
    added.set_demands(static_cast<std::uint32_t>(severance.demands));
    added.set_volume(severance.volume);
  }
  *message.mutable_routing() =
      std::move(*merged(routing_parts(network, plan.after.routing, plan.after.summary, {}))
                     .mutable_routing());
  return message;
}

v1::WhatIfRequest scenario_of(const UpgradePlan& plan) {
  const Network& network = plan.after.network;
  v1::WhatIfRequest scenario;
  for (const Purchase& purchase : plan.purchases) {
    // One change for the link would also widen an arc of it that is narrower, or out of use.
    std::size_t alike = 0;
    std::size_t all = 0;
    network.arcs().for_each([&](ArcId, const Arc& arc) {
      all += arc.link == purchase.link ? 1U : 0U;
      alike += arc.link == purchase.link && arc.capacity == purchase.capacity ? 1U : 0U;
    });
    if (!purchase.is_new && alike == all) {
      v1::ArcGroupUpdate& update = *scenario.add_changes()->mutable_update_link();
      update.set_name(purchase.link);
      update.set_capacity(purchase.capacity);
      continue;
    }
    for (const ArcId id : purchase.arcs) {
      const Arc& arc = network.arcs()[id];
      if (purchase.is_new) {
        to_wire(network, arc, *scenario.add_changes()->mutable_add_arc());
      } else {
        v1::ArcUpdate& update = *scenario.add_changes()->mutable_update_arc();
        update.set_id(arc.name);
        update.set_capacity(arc.capacity);
      }
    }
  }
  return scenario;
}

}  // namespace fluxo::wire
