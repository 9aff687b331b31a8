#include "daemon/engine/adoption.h"

#include <fmt/core.h>

#include "proto/wire/stated_route.h"
#include "solver/analysis/situation.h"
#include "solver/live/repair/repair.h"
#include "solver/live/rollout/safe_moves.h"
#include "solver/model/constraints.h"
#include "solver/model/input_error.h"
#include "solver/model/lookup.h"
#include "solver/paths/path_check.h"

namespace fluxo {
namespace {

InputError not_now(const std::string& cause) {
  return InputError(cause, InputError::Kind::kOutdated);
}

InputError harmful(const std::string& harm) {
  return not_now(
      fmt::format("these routes would {}; force (--force) takes them all the same", harm));
}

void check_allowed(const State& state, const Move& move, PathCheck& check) {
  const Graph& graph = state.network.graph();
  const Demand& demand = state.network.demands()[move.demand];
  const auto refusal = [&](const std::string& cause) {
    return not_now(fmt::format("the route of demand {} {}", quote(demand.name), cause));
  };
  if (graph.steers() && !move.to.by_igp() && !move.to.footprint().empty()) {
    throw refusal("is a path, and the policy has forwarding segments");
  }
  if (move.to.split() && move.to.part_count() > paths_allowed(state.policy, demand)) {
    throw refusal("has more parts than max_paths allows");
  }
  if (check.valid(move.demand, move.to)) {
    return;
  }
  const Installed traced = move.to.on(graph);
  for (const ArcId arc : traced.footprint().arcs()) {
    if (graph.drains(arc) > 0) {
      throw refusal(
          fmt::format("crosses arc {}, which is drained", quote(state.network.arcs()[arc].name)));
    }
  }
  throw refusal("breaks one of its constraints, or a limit on segments");
}

std::vector<Move> moves_of(const Adoption& adoption, const State& state) {
  PathCheck check(state.network);
  std::vector<Move> moves;
  IdVector<DemandId, bool> listed(state.network.demands().slot_count());
  for (const v1::Route& route : *adoption.routes) {
    const DemandId id = existing(state.network.demands(), "demand", route.demand());
    if (listed[id]) {
      throw InputError(fmt::format("demand {} is listed twice", quote(route.demand())));
    }
    listed[id] = true;
    try {
      moves.push_back({id, wire::from_wire(state.network, id, route)});
    } catch (const InputError& error) {
      throw not_now(error.what());
    }
    check_allowed(state, moves.back(), check);
  }
  return moves;
}

// `when` ends a clause, if it is not empty.
void refuse_full_arcs(const State& before, const Situation& after, std::string_view when) {
  const Graph& graph = after.network.graph();
  std::optional<std::pair<double, ArcId>> fullest;
  for (const ArcId arc : graph.arcs()) {
    const double load = after.routing.load(arc);
    if (load > after.policy.peak_limit() * graph.capacity(arc) &&
        load > before.routing.load(arc) * kFitRatio) {
      fullest = std::max(fullest, std::optional(std::pair(load / graph.capacity(arc), arc)));
    }
  }
  if (fullest) {
    const auto [utilization, arc] = *fullest;
    throw harmful(fmt::format(
        "take arc {} from {:.4g}% to {:.4g}% with the present traffic{}, above {}",
        quote(after.network.arcs()[arc].name), 100 * before.routing.load(arc) / graph.capacity(arc),
        100 * utilization, when, utilization > kFitRatio ? "its capacity" : "the ceiling"));
  }
}

void refuse_worse_survival(const State& before, const State& after) {
  if (!after.policy.aims_at_survival()) {
    return;
  }
  const auto worst = [](const State& state) {
    Routing routing = state.routing;
    routing.reckon_failures(state.network);
    return routing.figures(state.network, state.policy).survival.value().utilization;
  };
  const std::optional<double>& ceiling = after.policy.failure_ceiling;
  const double now = worst(after);
  if (now <= ceiling.value_or(1) * kFitRatio) {
    return;
  }
  if (const double old = worst(before); now > old * kFitRatio) {
    throw harmful(fmt::format("take the worst utilisation from {:.4g}% to {:.4g}%, above {}",
                              100 * old, 100 * now, ceiling ? "the failure ceiling" : "capacity"));
  }
}

void refuse_congestion(const State& before, const State& after) {
  const auto congestion = [](const State& state) {
    return state.routing.figures(state.network, state.policy).congestion;
  };
  if (const double old = congestion(before), now = congestion(after);
      now > std::max(old * kFitRatio, after.policy.congestion_limit())) {
    throw harmful(
        fmt::format("take the congestion from {:.6g} to {:.6g}, above its ceiling", old, now));
  }
}

}  // namespace

std::vector<DemandId> adopt_routes(const Adoption& adoption, State& state) {
  const std::vector<Move> moves = moves_of(adoption, state);
  Routing routing = state.routing;
  std::vector<DemandId> moved = make_moves(state.network, moves, routing);
  for (const auto& [id, to] : moves) {
    if (!routing[id].installed.same_paths(to)) {
      throw not_now(fmt::format("the route of demand {} would leave it unprotected",
                                quote(state.network.demands()[id].name)));
    }
  }
  const Policy& policy = state.policy;
  const std::size_t steered = routing.tally().steered_demands;
  if (policy.max_steered &&
      steered > std::max(*policy.max_steered, state.routing.tally().steered_demands)) {
    throw not_now(fmt::format("these routes would steer {} demands, and max_steered is {}", steered,
                              *policy.max_steered));
  }
  if (policy.sheds() && routing.overloads(state.network.graph())) {
    throw not_now("these routes would overload an arc, which a policy that sheds never allows");
  }
  state.routing = std::move(routing);
  sort_unique(moved);
  return moved;
}

void refuse_harm(const State& before, const State& after, const Stopover* stopover) {
  refuse_full_arcs(before, after.situation(), "");
  refuse_congestion(before, after);
  refuse_worse_survival(before, after);
  const Network& network = after.network;
  const std::vector<DemandId> changed = changed_routes(before.routing, after.routing);
  const ArcSet held = after.held_arcs();
  for (const DemandId id : changed) {
    for (const ArcId arc : after.routing[id].footprint().arcs()) {
      if (std::ranges::binary_search(held, arc) &&
          before.routing[id].footprint().share_on(arc) == 0) {
        throw harmful(fmt::format("move demand {} onto arc {}, which is held after flapping",
                                  quote(network.demands()[id].name),
                                  quote(network.arcs()[arc].name)));
      }
    }
  }
  if (stopover == nullptr &&
      !stuck_demands(network.graph(), before.routing, after.routing, changed).empty()) {
    throw harmful("overload an arc while they are installed, since no safe order was found");
  }
}

void refuse_harm_once_out(const State& before, const State& after,
                          std::span<const std::string> arcs) {
  Scenario outage;
  for (const std::string& name : arcs) {
    if (after.network.graph().usable(existing(after.network.arcs(), "arc", name))) {
      outage.changes.emplace_back(UpdateArc{{.name = name, .down = true}});
    }
  }
  if (!outage.empty()) {
    refuse_full_arcs(before, immediately_after(after.situation(), outage).situation,
                     " once the planned arcs are out");
  }
}

}  // namespace fluxo
