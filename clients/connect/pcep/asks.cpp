#include "clients/connect/pcep/asks.h"

#include <algorithm>

#include <fmt/core.h>

#include "clients/connect/pcep/plan.h"
#include "clients/formats/routers/frr.h"

namespace fluxo::connect::pcep {
namespace {

constexpr double kMegabitsPerByte = 8e-6;

void set_groups(std::uint32_t groups, v1::NameList& tags) {
  for (unsigned bit = 0; bit < 32; ++bit) {
    if ((groups >> bit & 1U) != 0) {
      tags.add_names(fmt::format("{}{}", formats::kAdminGroupPrefix, bit));
    }
  }
}

const std::string* node_at(const Catalog& catalog, const RouterId& address) {
  const std::optional<RouterId> router = catalog.router_at(address);
  return router ? catalog.node_of(*router) : nullptr;
}

// FRR does not list a path that has lost its labels, and requests it with no name. That request
// takes over the path's demand, which keeps its route and what the operator has set.
std::optional<std::string> take_like(const v1::DemandUpdate& update,
                                     std::vector<const v1::Demand*>& unclaimed) {
  for (const bool same_volume : {true, false}) {
    const auto like = std::ranges::find_if(unclaimed, [&](const v1::Demand* demand) {
      return (!same_volume || demand->volume() == update.volume()) &&
             has_ends_and_limits(*demand, update);
    });
    if (like != unclaimed.end()) {
      std::string id = (*like)->id();
      unclaimed.erase(like);
      return id;
    }
  }
  return std::nullopt;
}

void choose_demands(const Catalog& catalog, const std::string& source, const Asks& listed,
                    Requests& requests) {
  std::set<std::string> taken;
  for (const auto& [number, entry] : requests.entries()) {
    if (entry.demand.empty() && !entry.request.name.empty()) {
      requests.set_demand(number, demand_for_path(source, entry.request.name));
    }
    taken.insert(entry.demand);
  }
  std::vector<const v1::Demand*> unclaimed;
  for (const Catalog::Demand* demand : catalog.router_demands_from(source)) {
    if (!listed.contains(demand->id) && !taken.contains(demand->id)) {
      unclaimed.push_back(demand->asked.get());
    }
  }
  for (const auto& [number, entry] : requests.entries()) {
    const Request& request = entry.request;
    if (!entry.demand.empty() ||
        !why_no_demand(catalog, request.target, request.attributes).empty()) {
      continue;
    }
    std::string id =
        take_like(update_for(catalog, source, {request.target, &request.attributes}), unclaimed)
            .value_or(demand_for_path(source, fmt::format("request-{}", number)));
    // Numbers begin anew with each session, so another request may have taken over this id.
    while (listed.contains(id) || !taken.insert(id).second) {
      id += '+';
    }
    requests.set_demand(number, std::move(id));
  }
}

}  // namespace

std::string why_no_demand(const Catalog& catalog, const std::optional<RouterId>& target,
                          const Attributes& attributes) {
  if (!target) {
    return "it has no IPv4 target";
  }
  if (node_at(catalog, *target) == nullptr) {
    return fmt::format("no node has the router_id {}", target->to_string());
  }
  return attributes.unsupported.empty()
             ? ""
             : fmt::format("it requires {}, which no demand can express", attributes.unsupported);
}

Asks asks_of(const Catalog& catalog, const std::string& source, const Router& router,
             Requests& requests) {
  const auto ask_for = [&](const std::optional<RouterId>& target, const Attributes& attributes) {
    return why_no_demand(catalog, target, attributes).empty()
               ? std::optional(Ask{*target, &attributes})
               : std::nullopt;
  };
  Asks asks;
  for (const auto& [name, path] : router.paths()) {
    if (path.report && !key_in_name(name)) {
      // A path that is no longer delegated still carries its traffic, so its demand stays.
      const Report& report = *path.report;
      const bool asked = (report.delegated || requests.gave(name)) && report.segment_routed;
      asks.emplace(demand_for_path(source, name),
                   asked ? ask_for(report.target, report.attributes) : std::nullopt);
    }
  }
  choose_demands(catalog, source, asks, requests);
  for (const auto& [number, entry] : requests.entries()) {
    const Report* named = router.report_of(entry.request.name);
    if (!entry.demand.empty() && (named == nullptr || !named->delegated)) {
      asks[entry.demand] = ask_for(entry.request.target, entry.request.attributes);
    }
  }
  return asks;
}

v1::DemandUpdate update_for(const Catalog& catalog, const std::string& source, const Ask& ask) {
  const Attributes& attributes = *ask.attributes;
  v1::DemandUpdate update;
  update.set_source(source);
  update.set_target(*node_at(catalog, ask.target));
  if (attributes.bytes_per_second) {
    update.set_volume(*attributes.bytes_per_second * kMegabitsPerByte);
  }
  update.set_max_hops(attributes.max_hops);
  update.set_max_delay_ms(attributes.max_delay_ms);
  update.set_max_paths(1);
  set_groups(attributes.avoided_groups, *update.mutable_avoid_tags());
  set_groups(attributes.required_groups, *update.mutable_require_tags());
  return update;
}

bool has_ends_and_limits(const v1::Demand& demand, const v1::DemandUpdate& update) {
  return demand.source() == update.source() && demand.target() == update.target() &&
         demand.max_hops() == update.max_hops() && demand.max_delay_ms() == update.max_delay_ms() &&
         std::ranges::is_permutation(demand.avoid_tags(), update.avoid_tags().names()) &&
         std::ranges::is_permutation(demand.require_tags(), update.require_tags().names());
}

}  // namespace fluxo::connect::pcep
