#include "daemon/metrics/metrics.h"

#include <algorithm>
#include <functional>

#include "proto/program/exposition.h"
#include "proto/wire/failure_kinds.h"
#include "proto/wire/install_words.h"

namespace fluxo {
namespace {

using prometheus::MetricFamily;
using prometheus::MetricType;

// Enough for all its samples, if the names are of a usual length.
constexpr std::size_t kBytesPerArc = 1000;

std::optional<double> price_of(const State& state, ArcId arc) {
  const Prices* prices = state.prices.get();
  if (prices == nullptr || prices->policy != state.policy || !state.network.graph().usable(arc)) {
    return std::nullopt;
  }
  const ArcId priced = prices->arcs.namesake(state.network.arcs(), arc);
  return index(priced) < prices->values.size() ? std::optional(prices->values[priced])
                                               : std::nullopt;
}

void add_arcs(const State& state, Exposition& page) {
  const Network& network = state.network;
  page.reserve(kBytesPerArc * network.graph().arc_count());
  const auto add = [&](const char* name, const char* help,
                       const std::function<std::optional<double>(ArcId)>& value_of) {
    page.family(name, help);
    network.arcs().for_each([&](ArcId id, const Arc& arc) {
      if (const std::optional<double> value = value_of(id)) {
        page.sample(*value, {{"arc", arc.name},
                             {"source", network.nodes()[arc.source].name},
                             {"target", network.nodes()[arc.target].name},
                             {"link", arc.link}});
      }
    });
  };
  const auto use = [&](ArcId id) { return arc_use(network, state.routing, id); };
  add("fluxo_arc_utilization_ratio", "Load over capacity; 1 is full.",
      [&](ArcId id) { return use(id).utilization; });
  add("fluxo_arc_load", "Volume routed over the arc, in the network's unit.",
      [&](ArcId id) { return use(id).load; });
  add("fluxo_arc_capacity", "The arc's capacity, in the network's unit.",
      [&](ArcId id) { return network.arcs()[id].capacity; });
  add("fluxo_arc_down", "1 if the arc or one of its nodes is down.",
      [&](ArcId id) { return use(id).down; });
  add("fluxo_arc_drained", "1 if the arc or one of its nodes is drained.",
      [&](ArcId id) { return use(id).drained; });
  add("fluxo_arc_price",
      "What one more unit of load would add to the objective, besides the arc's cost.",
      [&](ArcId id) { return price_of(state, id); });
  if (const FailureLoads& failed = state.routing.failure_loads()) {
    add("fluxo_arc_worst_utilization_ratio",
        "The arc's highest utilisation, with no failure or any that the policy survives.",
        [&](ArcId id) {
          const double capacity = network.graph().capacity(id);
          return capacity > 0 ? failed.highest(id, state.routing.load(id)).load / capacity : 0;
        });
  }
}

void add_figures(const State& state, Exposition& page) {
  const Summary& summary = state.summary;
  page.gauge("fluxo_cost", "Sum of volume x cost over each path's arcs.", summary.cost);
  page.gauge("fluxo_congestion", "The policy's congestion curve, summed over arcs.",
             summary.congestion);
  page.gauge("fluxo_max_utilization_ratio", "The highest utilisation of any arc.",
             summary.max_utilization);
  page.gauge("fluxo_overload", "Sum of load above capacity, in the network's unit.",
             summary.overload);
  if (summary.survival || state.policy.objective != Objective::kWorstUtilization) {
    page.gauge("fluxo_objective_value", "The value of the objective in force.",
               summary.objective_value);
  }
  if (const std::optional<double> gap = summary.gap(); gap && summary.lower_bound) {
    page.gauge("fluxo_lower_bound", "A proved lower bound on the objective.", *summary.lower_bound);
    page.gauge("fluxo_gap_ratio", "(objective value - lower bound) / objective value.", *gap);
  }
  page.gauge("fluxo_routed_demands", "Demands that have a path.", summary.routed_demands);
  page.gauge("fluxo_split_demands", "Routed demands that take several paths.",
             summary.split_demands);
  page.gauge("fluxo_steered_demands", "Routed demands whose segments are not the IGP's own route.",
             summary.steered_demands);
  page.gauge("fluxo_unrouted_demands", "Demands that have no path.", summary.unrouted_demands);
  page.gauge("fluxo_shed_demands", "Unrouted demands that the policy sheds.", summary.shed_demands);
  page.gauge("fluxo_shed_volume", "Their volume, in the network's unit.", summary.shed_volume);
  if (summary.shed_lower_bound) {
    page.gauge("fluxo_shed_lower_bound", "A proved lower bound on that volume.",
               *summary.shed_lower_bound);
  }
  page.gauge("fluxo_unprotected_demands", "Routed demands that lack the backup they need.",
             summary.unprotected_demands);
  page.gauge("fluxo_unfit_backups", "Routed demands whose backup is too narrow or drained.",
             summary.unfit_backups);
  page.gauge("fluxo_broken_pins", "Routed demands that are off their pinned path.",
             summary.broken_pins);
}

void add_survival(const State& state, Exposition& page) {
  const Summary& summary = state.summary;
  if (!state.policy.survive.any()) {
    return;
  }
  page.gauge("fluxo_failure_ceiling_ratio",
             "What the worst utilisation should keep to; 1 if the policy has no failure ceiling.",
             state.policy.failure_ceiling.value_or(1));
  if (!summary.survival) {
    return;
  }
  page.gauge("fluxo_worst_utilization_ratio",
             "The peak over the intact network and each failure that the policy survives.",
             summary.survival->utilization);
  page.family("fluxo_worst_case_info", "Always 1; its labels name the arc and the failure.")
      .sample(1,
              {{"arc", summary.worst_arc},
               {"failure", summary.worst_failure},
               {"kind",
                summary.worst_failure.empty() ? "" : wire::kind_name(summary.worst_failure_kind)}});
  if (summary.worst_lower_bound) {
    page.gauge("fluxo_worst_lower_bound_ratio", "A proved lower bound on the worst utilisation.",
               *summary.worst_lower_bound);
  }
}

void add_progress(const State& state, const Backlog& backlog, Exposition& page) {
  page.gauge("fluxo_revision", "The revision of network and policy.", state.revision);
  page.gauge("fluxo_routing_version", "The version of the published routing.", state.version);
  page.gauge("fluxo_routing_lag_writes",
             "Writes that have come in, and that no routing answers yet.", backlog.writes);
  page.gauge("fluxo_routing_lag_seconds", "The age of the oldest of those writes.",
             backlog.seconds);
  page.gauge("fluxo_settled", "1 once the search has finished with this revision.", state.settled);
  page.family("fluxo_moves_total", "Times that a routed demand was given another path.",
              MetricType::Counter)
      .sample(state.moves.forced, {{"cause", "forced"}})
      .sample(state.moves.optimization, {{"cause", "optimization"}})
      .sample(state.moves.request, {{"cause", "request"}});
}

void add_front(const State& state, const Front* front, Exposition& page) {
  page.gauge("fluxo_front_points", "Points on the newest front.",
             front != nullptr ? front->points.size() : 0);
  if (front == nullptr) {
    return;
  }
  page.gauge("fluxo_front_revision", "The revision that the newest front answers.",
             front->revision);
  page.gauge("fluxo_front_lag_revisions", "How many revisions have come since.",
             state.revision - std::min(state.revision, front->revision));
  const auto add = [&](const char* name, const char* help, double Summary::* figure) {
    page.family(name, help);
    for (std::size_t i = 0; i < front->points.size(); ++i) {
      page.sample(front->points[i].summary.*figure, {{"rank", std::to_string(i + 1)}});
    }
  };
  add("fluxo_front_point_cost", "A point's cost; rank 1 is the cheapest.", &Summary::cost);
  add("fluxo_front_point_congestion", "A point's congestion.", &Summary::congestion);
  add("fluxo_front_point_max_utilization_ratio", "A point's peak utilisation.",
      &Summary::max_utilization);
  if (front->points.front().summary.survival) {
    page.family("fluxo_front_point_worst_utilization_ratio", "A point's worst utilisation.");
    for (std::size_t i = 0; i < front->points.size(); ++i) {
      page.sample(front->points[i].summary.survival.value().utilization,
                  {{"rank", std::to_string(i + 1)}});
    }
  }
}

void add_installations(const v1::InstallationSummary& summary, Exposition& page) {
  page.family("fluxo_install_demands", "Demands by how far their route has come into its router.");
  for (const auto& [state, name] : wire::kInstallStates) {
    page.sample(wire::demands_in(state, summary), {{"state", std::string(name)}});
  }
  page.family("fluxo_install_cause_demands",
              "Demands by what keeps their route out of its router.");
  for (int value = v1::INSTALL_CAUSE_UNSPECIFIED + 1; value <= v1::InstallCause_MAX; ++value) {
    const auto cause = static_cast<v1::InstallCause>(value);
    const auto found = std::ranges::find(summary.causes(), cause, &v1::InstallCauseCount::cause);
    page.sample(found != summary.causes().end() ? found->demands() : 0,
                {{"cause", wire::cause_name(cause)}});
  }
}

void add_connectors(const v1::InstallationSummary& summary, Exposition& page) {
  const auto add = [&](const char* name, const char* help, auto value_of, bool live_only = false) {
    page.family(name, help);
    for (const v1::Connector& connector : summary.connectors()) {
      if (!live_only || !wire::is_silent(connector)) {
        page.sample(std::invoke(value_of, connector), {{"connector", connector.name()}});
      }
    }
  };
  add("fluxo_connector_up", "1 if the connector has reported within its lease.",
      std::not_fn(wire::is_silent));
  add("fluxo_connector_silent_seconds", "The time since its last report.",
      &v1::Connector::silent_seconds);
  add("fluxo_connector_installs", "0 if it only shows what it would do.", &v1::Connector::installs);
  add("fluxo_connector_sessions", "Routers that have a session with it.", &v1::Connector::sessions,
      true);
  add("fluxo_connector_kept_policies",
      "Policies that it leaves in the routers, since the daemon is or was empty.",
      &v1::Connector::kept_policies, true);
}

void add_standing(const Standing& standing, Exposition& page) {
  page.gauge("fluxo_leader", "1 if this daemon takes the writes.", standing.leads);
  page.gauge("fluxo_term", "Counts the elections; 0 on SQLite.", standing.term);
  page.gauge("fluxo_store_reachable", "0 while the daemon is cut off from its database.",
             standing.reachable);
  page.gauge("fluxo_replica_lag_seconds", "The time since it last had all that was in the store.",
             standing.lag_seconds);
  page.gauge("fluxo_replica_lag_records", "The store's records that it has yet to read.",
             standing.lag_records);
}

void add_health(const Vitals& vitals, const CallMeter& calls, Exposition& page) {
  page.family("fluxo_build_info", "Always 1; its label names the release.")
      .sample(1, {{"version", FLUXO_VERSION}});
  page.family("fluxo_repair_duration_seconds",
              "Checking a group of writes and repairing the routing.", MetricType::Histogram)
      .add(vitals.repair_seconds.Collect());
  page.family("fluxo_store_duration_seconds", "Making a version durable.", MetricType::Histogram)
      .add(vitals.store_seconds.Collect());
  page.family("fluxo_store_errors_total", "Commits that the store has failed.", MetricType::Counter)
      .sample(vitals.store_errors.load());
  page.gauge("fluxo_watchers", "Open calls of WatchRouting.", calls.watchers().used());
  for (MetricFamily& family : calls.collect()) {
    page.family(family.name, family.help, family.type);
    for (prometheus::ClientMetric& sample : family.metric) {
      page.add(std::move(sample));
    }
  }
}

}  // namespace

std::string render_metrics(Engine& engine, Installations& installations, const CallMeter& calls) {
  // The front first, so that it is never newer than the state.
  const PublishedFront front = engine.feed().front();
  const InstallationView installed = installations.view();
  const Snapshot& state = installed.state;
  Exposition page;
  add_figures(*state, page);
  add_survival(*state, page);
  add_progress(*state, engine.backlog(), page);
  add_front(*state, front.front.get(), page);
  add_standing(engine.standing(), page);
  add_health(engine.vitals(), calls, page);
  if (installed.summary) {
    add_installations(*installed.summary, page);
    add_connectors(*installed.summary, page);
  }
  add_arcs(*state, page);
  return std::move(page).text();
}

}  // namespace fluxo
