#include "clients/formats/matrix_update.h"

#include <fmt/core.h>

#include "solver/model/input_error.h"

namespace fluxo::formats {
namespace {

void set_other_fields(const v1::Demand& demand, Fields fields, v1::DemandUpdate& update) {
  const bool all = fields == Fields::kAll;
  if (all || demand.priority() != 0) {
    update.set_priority(demand.priority());
  }
  if (all || (fields == Fields::kStatedAndCosts && !demand.arc_costs().empty())) {
    *update.mutable_arc_costs()->mutable_costs() = demand.arc_costs();
  }
  if (all || demand.has_max_delay_ms()) {
    update.set_max_delay_ms(demand.max_delay_ms());
  }
  if (all || demand.has_max_hops()) {
    update.set_max_hops(demand.max_hops());
  }
  if (all || demand.has_max_paths()) {
    update.set_max_paths(demand.max_paths());
  }
  if (all || demand.has_color()) {
    update.set_color(demand.color());
  }
  if (all || demand.has_protection()) {
    update.set_protection(demand.protection());
  }
  const auto set_list = [&](const auto& names, v1::NameList* (v1::DemandUpdate::*field)()) {
    if (all || !names.empty()) {
      *(update.*field)()->mutable_names() = names;
    }
  };
  set_list(demand.avoid_tags(), &v1::DemandUpdate::mutable_avoid_tags);
  set_list(demand.require_tags(), &v1::DemandUpdate::mutable_require_tags);
  set_list(demand.avoid_nodes(), &v1::DemandUpdate::mutable_avoid_nodes);
  set_list(demand.pinned_arcs(), &v1::DemandUpdate::mutable_pinned_arcs);
}

}  // namespace

v1::DemandMatrix matrix_update(const v1::Network& traffic, Fields fields) {
  v1::DemandMatrix matrix;
  for (const v1::Demand& demand : traffic.demands()) {
    if (!demand.has_volume()) {
      throw InputError(fmt::format("demand {}: volume is missing", quote(demand.id())));
    }
    v1::DemandUpdate& update = *matrix.add_demands();
    update.set_id(demand.id());
    update.set_source(demand.source());
    update.set_target(demand.target());
    update.set_volume(demand.volume());
    set_other_fields(demand, fields, update);
  }
  return matrix;
}

}  // namespace fluxo::formats
