#include "daemon/metrics/metrics.h"

#include <vector>

#include <prometheus/metric_family.h>
#include <prometheus/text_serializer.h>

namespace fluxo {
namespace {

using prometheus::MetricFamily;
using prometheus::MetricType;
using Labels = std::vector<prometheus::ClientMetric::Label>;

MetricFamily gauge(std::string name, std::string help) {
  return {std::move(name), std::move(help), MetricType::Gauge};
}

MetricFamily& add_sample(MetricFamily& family, double value, Labels labels = {}) {
  prometheus::ClientMetric& sample = family.metric.emplace_back();
  sample.label = std::move(labels);
  sample.gauge.value = value;
  sample.counter.value = value;
  return family;
}

void add_arcs(const State& state, std::vector<MetricFamily>& families) {
  MetricFamily utilization = gauge("fluxo_arc_utilization_ratio", "Load over capacity; 1 is full.");
  MetricFamily load = gauge("fluxo_arc_load", "Volume routed over the arc, in the network's unit.");
  MetricFamily capacity = gauge("fluxo_arc_capacity", "The arc's capacity, in the network's unit.");
  const Nodes& nodes = state.network.nodes();
  state.network.arcs().for_each([&](ArcId id, const Arc& arc) {
    const Labels labels{{"arc", arc.name},
                        {"source", nodes[arc.source].name},
                        {"target", nodes[arc.target].name},
                        {"link", arc.link}};
    const ArcUse use = arc_use(state.network, state.routing, id);
    add_sample(utilization, use.utilization, labels);
    add_sample(load, use.load, labels);
    add_sample(capacity, arc.capacity, labels);
  });
  for (MetricFamily* family : {&utilization, &load, &capacity}) {
    families.push_back(std::move(*family));
  }
}

}  // namespace

std::string render_metrics(const State& state, const PublishedFront& front) {
  std::vector<MetricFamily> families;
  const auto add = [&](std::string name, std::string help, auto value) -> MetricFamily& {
    return add_sample(families.emplace_back(gauge(std::move(name), std::move(help))),
                      static_cast<double>(value));
  };
  const Summary& summary = state.summary;
  add("fluxo_cost", "Sum of volume x cost over each path's arcs.", summary.cost);
  add("fluxo_congestion", "The policy's congestion curve, summed over arcs.", summary.congestion);
  add("fluxo_max_utilization_ratio", "The highest utilisation of any arc.",
      summary.max_utilization);
  add("fluxo_overload", "Sum of load above capacity, in the network's unit.", summary.overload);
  add("fluxo_objective_value", "The value of the objective in force.", summary.objective_value);
  if (const std::optional<double> gap = summary.gap(); gap && summary.lower_bound) {
    add("fluxo_lower_bound", "A proved lower bound on the objective.", *summary.lower_bound);
    add("fluxo_gap_ratio", "(objective value - lower bound) / objective value.", *gap);
  }
  add("fluxo_routed_demands", "Demands that have a path.", summary.routed_demands);
  add("fluxo_unrouted_demands", "Demands that have no path.", summary.unrouted_demands);
  add("fluxo_shed_demands", "Unrouted demands that the policy sheds.", summary.shed_demands);
  add("fluxo_shed_volume", "Their volume, in the network's unit.", summary.shed_volume);
  add("fluxo_unprotected_demands", "Routed demands that lack the backup they ask for.",
      summary.unprotected_demands);
  add("fluxo_broken_pins", "Routed demands that are off their pinned path.", summary.broken_pins);
  add("fluxo_revision", "The revision of network and policy.", state.revision);
  add("fluxo_routing_version", "The version of the published routing.", state.version);
  add("fluxo_moves_total", "Times that a routed demand was given another path.", state.total_moves)
      .type = MetricType::Counter;
  if (front.front) {
    add("fluxo_front_points", "Points on the newest front.", front.front->points.size());
    add("fluxo_front_revision", "The revision that the newest front answers.",
        front.front->revision);
  }
  add_arcs(state, families);
  return prometheus::TextSerializer().Serialize(families);
}

}  // namespace fluxo
