#include "daemon/engine/network_limits.h"

#include <fmt/core.h>

#include "solver/model/input_error.h"

namespace fluxo {
namespace {

void check_name_size(const NetworkLimits& limits, const std::string& name) {
  if (name.size() > limits.name_bytes) {
    throw InputError(fmt::format("{} is longer than {} bytes (--max-name-bytes)", quote(name),
                                 limits.name_bytes));
  }
}

void check_name_sizes(const NetworkLimits& limits, const std::vector<std::string>& names) {
  for (const std::string& name : names) {
    check_name_size(limits, name);
  }
}

void check_magnitude(const NetworkLimits& limits, const char* field, double value) {
  if (value > limits.quantity) {
    throw InputError(fmt::format("{} must be at most {} (--max-quantity), but is {}", field,
                                 limits.quantity, value));
  }
}

void check_fields(const NetworkLimits& limits, const Node& node) {
  check_name_size(limits, node.router_id);
}

void check_fields(const NetworkLimits& limits, const Arc& arc) {
  check_name_size(limits, arc.link);
  check_name_sizes(limits, arc.risk_groups);
  check_name_sizes(limits, arc.tags);
  check_magnitude(limits, "capacity", arc.capacity);
  check_magnitude(limits, "cost", arc.cost);
  check_magnitude(limits, "igp_metric", arc.igp_metric);
  check_name_size(limits, arc.local_address);
  check_name_size(limits, arc.remote_address);
  check_magnitude(limits, "delay_ms", arc.delay_ms);
}

void check_fields(const NetworkLimits& limits, const Demand& demand) {
  check_magnitude(limits, "volume", demand.volume);
  if (demand.arc_costs) {
    for (const ArcCost& entry : *demand.arc_costs) {
      check_magnitude(limits, "arc_costs", entry.cost);
    }
  }
  if (demand.constraints) {
    check_magnitude(limits, "max_delay_ms", demand.constraints->max_delay_ms);
    check_name_sizes(limits, demand.constraints->avoid_tags);
    check_name_sizes(limits, demand.constraints->require_tags);
  }
}

template <class Id, class Element, class Ids>
void check_elements(const NetworkLimits& limits, const char* kind, const Table<Id, Element>& table,
                    const Ids& ids) {
  // The model itself keeps to the widest limits.
  if (limits.name_bytes == kLongestName && limits.quantity == kLargestQuantity) {
    return;
  }
  for (const Id id : ids) {
    try {
      if (table.contains(id)) {
        check_name_size(limits, table[id].name);
        check_fields(limits, table[id]);
      }
    } catch (const InputError& error) {
      throw error.at(fmt::format("{} {}", kind, quote(table[id].name)));
    }
  }
}

}  // namespace

void NetworkLimits::check_counts(std::size_t node_count, std::size_t arc_count,
                                 std::size_t demand_count) const {
  const auto check_count = [](const char* kind, std::size_t count, std::size_t most) {
    if (count > most) {
      throw InputError(
          fmt::format("the network would have more than {0} {1} (--max-{1})", most, kind),
          InputError::Kind::kOverLimit);
    }
  };
  check_count("nodes", node_count, nodes);
  check_count("arcs", arc_count, arcs);
  check_count("demands", demand_count, demands);
}

void NetworkLimits::check(const Network& network) const {
  check_counts(network.nodes().size(), network.arcs().size(), network.demands().size());
  check_name_size(*this, network.name());
  check_elements(*this, "node", network.nodes(), network.nodes().slots());
  check_elements(*this, "arc", network.arcs(), network.arcs().slots());
  check_elements(*this, "demand", network.demands(), network.demands().slots());
}

void NetworkLimits::check(const Network& before, const Network& after,
                          const Touched& touched) const {
  const auto grown = [](const auto& old, const auto& table) {
    return table.size() > old.size() ? table.size() : 0;
  };
  check_counts(grown(before.nodes(), after.nodes()), grown(before.arcs(), after.arcs()),
               grown(before.demands(), after.demands()));
  check_elements(*this, "node", after.nodes(), touched.nodes);
  check_elements(*this, "arc", after.arcs(), touched.arcs);
  check_elements(*this, "demand", after.demands(), touched.demands);
}

}  // namespace fluxo
