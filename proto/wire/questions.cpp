#include "proto/wire/questions.h"

#include <array>

#include <fmt/format.h>

#include "proto/wire/answers.h"
#include "proto/wire/failure_kinds.h"
#include "proto/wire/network.h"
#include "proto/wire/policy.h"
#include "solver/model/input_error.h"
#include "solver/model/limits.h"

namespace fluxo::wire {
namespace {

// These lists run alike, but for the contract's first value, which stands for none.
static_assert(static_cast<int>(Obstacle::Kind::kSurvival) + 1 == v1::ObstacleKind_MAX);

using Stage = v1::Outcome* (v1::WhatIfResult::*)();

void add_outcome(Parts<v1::WhatIfResponse>& parts, const std::shared_ptr<const Outcome>& outcome,
                 Stage stage, bool include_routes) {
  const auto holder = [stage](v1::WhatIfResponse& part) {
    return (part.mutable_result()->*stage)();
  };
  add_routes(parts, outcome->network, outcome->routing, include_routes, holder);
  const auto add_names = [&](const std::vector<DemandId>& demands, auto list) {
    parts.add_section(demands.size(), [=, &demands](std::size_t i, v1::WhatIfResponse& part) {
      return (*(holder(part)->*list)()->Add() = outcome->network.demands()[demands[i]].name).size();
    });
  };
  using List = google::protobuf::RepeatedPtrField<std::string>* (v1::Outcome::*)();
  add_names(outcome->moved, List{&v1::Outcome::mutable_moved_demands});
  add_names(outcome->cut_off, List{&v1::Outcome::mutable_cut_off_demands});
}

using Reasons = std::vector<std::pair<DemandId, RouteState>>;

// `before` lists the demands that are unrouted with no failure.
Reasons unrouted_under(const Failure& failure, const Reasons& before) {
  Reasons reasons;
  const auto demand = &Reasons::value_type::first;
  std::ranges::set_union(failure.changed_states, before, std::back_inserter(reasons), {}, demand,
                         demand);
  std::erase_if(reasons, [](const auto& entry) { return entry.second == RouteState::kRouted; });
  return reasons;
}

void add_failure(Parts<v1::SweepFailuresResponse>& parts,
                 const std::shared_ptr<const FailureSweep>& sweep, const Failure& failure,
                 const std::shared_ptr<const Reasons>& before) {
  const auto start = [&failure](v1::SweepFailuresResponse& part) {
    v1::Failure* message = part.mutable_sweep()->add_failures();
    message->set_name(failure.name);
    message->set_kind(kind_of(failure.kind));
    return message;
  };
  parts.add_section(1, [=, &failure](std::size_t, v1::SweepFailuresResponse& part) {
    v1::Failure& message = *start(part);
    *message.mutable_summary() = to_wire(failure.summary);
    message.set_moves(static_cast<std::uint32_t>(failure.moves));
    message.set_own_demands(static_cast<std::uint32_t>(failure.own_demands));
    const auto name = [&](ArcId arc) {
      return arc == kNone<ArcId> ? std::string() : sweep->before.network.arcs()[arc].name;
    };
    message.set_fullest_arc(name(failure.fullest));
    if (failure.by_routers) {
      message.mutable_by_routers()->set_max_utilization(failure.by_routers->utilization);
      message.mutable_by_routers()->set_fullest_arc(name(failure.by_routers->arc));
    }
    if (failure.settled) {
      v1::SettledFailure& settled = *message.mutable_settled();
      *settled.mutable_summary() = to_wire(failure.settled->summary);
      settled.set_moves(static_cast<std::uint32_t>(failure.settled->moves));
      settled.set_fullest_arc(name(failure.settled->fullest));
    }
    return message.ByteSizeLong();
  });
  parts.add_section(
      failure.summary.unrouted_demands,
      [=, &failure, reasons = Reasons()](std::size_t i, v1::SweepFailuresResponse& part) mutable {
        if (i == 0) {
          reasons = unrouted_under(failure, *before);
        }
        auto& failures = *part.mutable_sweep()->mutable_failures();
        v1::Failure& message = failures.empty() ? *start(part) : *failures.rbegin();
        return to_wire(sweep->before.network.demands()[reasons[i].first].name, reasons[i].second,
                       *message.add_unrouted());
      });
}

void set_growth(const Growth& growth, v1::Growth& message) {
  message.set_found(growth.found);
  if (growth.limit) {
    message.set_limit(*growth.limit);
  }
}

void set_path(const Network& network, NodeId source, const PathFacts& facts, v1::Path& message) {
  message.add_nodes(network.nodes()[source].name);
  for (const ArcId arc : facts.arcs) {
    message.add_arcs(network.arcs()[arc].name);
    message.add_nodes(network.nodes()[network.arcs()[arc].target].name);
  }
  message.set_cost(facts.cost);
  message.set_delay_ms(facts.delay_ms);
  message.set_max_utilization(facts.max_utilization);
  to_wire(network.nodes(), network.arcs(), facts.segments, *message.mutable_segments());
}

void set_spread(const Network& network, const SpreadFacts& facts, v1::Spread& message) {
  to_wire(network.nodes(), network.arcs(), facts.segments, *message.mutable_segments());
  for (const SpreadFacts::Share& share : facts.shares) {
    const Arc& arc = network.arcs()[share.arc];
    v1::ArcShare& added = *message.add_shares();
    added.set_arc(arc.name);
    added.set_source(network.nodes()[arc.source].name);
    added.set_target(network.nodes()[arc.target].name);
    added.set_share(share.share);
    added.set_utilization(share.utilization);
  }
  message.set_cost(facts.cost);
  message.set_delay_ms(facts.delay_ms);
  message.set_max_utilization(facts.max_utilization);
}

void set_obstacles(const std::vector<Obstacle>& obstacles,
                   google::protobuf::RepeatedPtrField<v1::Obstacle>& messages) {
  for (const Obstacle& obstacle : obstacles) {
    v1::Obstacle& message = *messages.Add();
    message.set_kind(static_cast<v1::ObstacleKind>(static_cast<int>(obstacle.kind) + 1));
    message.set_arc(obstacle.arc);
    message.set_node(obstacle.node);
    message.set_tag(obstacle.tag);
    message.set_value(obstacle.value);
    message.set_limit(obstacle.limit);
  }
}

}  // namespace

Scenario from_wire(const v1::WhatIfRequest& request) {
  return {from_wire(request.changes()), from_wire(request.policy())};
}

Parts<v1::WhatIfResponse> what_if_parts(const std::shared_ptr<const WhatIf>& what_if,
                                        std::uint64_t revision, bool include_routes) {
  const std::array<std::pair<const Outcome*, Stage>, 3> stages{{
      {&what_if->before, &v1::WhatIfResult::mutable_before},
      {&what_if->immediate, &v1::WhatIfResult::mutable_immediate},
      {&what_if->after, &v1::WhatIfResult::mutable_after},
  }};
  v1::WhatIfResponse head;
  head.mutable_result()->set_revision(revision);
  for (const auto& [outcome, stage] : stages) {
    v1::Outcome& message = *(head.mutable_result()->*stage)();
    *message.mutable_summary() = to_wire(outcome->summary);
    message.set_moves(static_cast<std::uint32_t>(outcome->moved.size()));
  }
  Parts parts(std::move(head));
  for (const auto& [outcome, stage] : stages) {
    add_outcome(parts, {what_if, outcome}, stage, include_routes && outcome == &what_if->after);
  }
  parts.add_section(what_if->arcs.size(), [what_if](std::size_t i, v1::WhatIfResponse& part) {
    const ArcChange& change = what_if->arcs[i];
    v1::ArcChange& message = *part.mutable_result()->add_arcs();
    message.set_arc(change.arc);
    message.set_link(change.link);
    message.set_before(change.utilization[0]);
    message.set_immediate(change.utilization[1]);
    message.set_after(change.utilization[2]);
    return message.ByteSizeLong();
  });
  return parts;
}

Harm harm_of(const v1::Summary& summary, std::uint32_t excused) {
  return {summary.unrouted_demands() - summary.shed_demands() - excused, summary.shed_volume(),
          summary.overload(), summary.max_utilization()};
}

SweepScope from_wire(const v1::SweepFailuresRequest& request) {
  SweepScope scope{.shard = request.shard(),
                   .shards = std::max(request.shards(), 1U),
                   .scenario = {from_wire(request.changes()), from_wire(request.policy())},
                   .settle = request.settle()};
  checked_between("settle", request.settle(), 0, SweepScope::kMostSettled);
  if (scope.shards > 1 && (!scope.scenario.empty() || scope.settle > 0)) {
    throw InputError(
        "shards cannot be combined with changes, policy or settle, since the shards' searches "
        "would disagree; ask one daemon for the whole sweep");
  }
  if (scope.shard >= scope.shards) {
    throw InputError(fmt::format("shard must be below {}, but is {}", scope.shards, scope.shard));
  }
  for (const int kind : request.kinds()) {
    scope.kinds.push_back(kind_in("kinds", kind));
  }
  return scope;
}

Parts<v1::SweepFailuresResponse> sweep_parts(const std::shared_ptr<const FailureSweep>& sweep,
                                             std::uint64_t revision) {
  v1::SweepFailuresResponse head;
  head.mutable_sweep()->set_revision(revision);
  *head.mutable_sweep()->mutable_before() = to_wire(sweep->before.summary);
  Parts parts(std::move(head));
  const Routing& routing = sweep->before.routing;
  const auto unrouted = std::make_shared<Reasons>();
  for (const DemandId id : routing.slots()) {
    if (routing[id].unrouted()) {
      unrouted->emplace_back(id, routing[id].state);
    }
  }
  for (const Failure& failure : sweep->failures) {
    add_failure(parts, sweep, failure, unrouted);
  }
  parts.add_section(sweep->arcs.size(), [sweep](std::size_t i, v1::SweepFailuresResponse& part) {
    const WorstCase& worst = sweep->arcs[i];
    const Network& network = sweep->before.network;
    v1::WorstCase& message = *part.mutable_sweep()->add_arcs();
    message.set_arc(network.arcs()[worst.arc].name);
    message.set_link(network.arcs()[worst.arc].link);
    message.set_utilization(arc_use(network, sweep->before.routing, worst.arc).utilization);
    message.set_worst_utilization(worst.utilization);
    if (worst.failure) {
      message.set_failure(sweep->failures[*worst.failure].name);
      message.set_failure_kind(kind_of(sweep->failures[*worst.failure].kind));
    }
    return message.ByteSizeLong();
  });
  return parts;
}

Upgrades from_wire(const v1::GetHeadroomRequest& request) {
  const Upgrades usual;
  return {request.has_upgrades() ? request.upgrades() : usual.count,
          request.has_upgrade_share() ? request.upgrade_share() : usual.share};
}

Parts<v1::GetHeadroomResponse> headroom_parts(const std::shared_ptr<const Headroom>& headroom,
                                              std::uint64_t revision) {
  v1::GetHeadroomResponse head;
  v1::Headroom& figures = *head.mutable_headroom();
  figures.set_revision(revision);
  figures.set_unrouted_demands(static_cast<std::uint32_t>(headroom->unrouted_demands));
  if (headroom->growth) {
    set_growth(*headroom->growth, *figures.mutable_growth());
  }
  if (headroom->ceiling) {
    figures.set_utilization_ceiling(*headroom->ceiling);
  }
  if (headroom->failure_ceiling) {
    figures.set_failure_ceiling(*headroom->failure_ceiling);
  }
  if (headroom->growth_to_capacity) {
    set_growth(*headroom->growth_to_capacity, *figures.mutable_growth_to_capacity());
  }
  if (headroom->growth_as_routed) {
    figures.set_growth_as_routed(*headroom->growth_as_routed);
  }
  Parts parts(std::move(head));
  parts.add_section(headroom->bottlenecks.size(),
                    [headroom](std::size_t i, v1::GetHeadroomResponse& part) {
                      const Bottleneck& bottleneck = headroom->bottlenecks[i];
                      const Arc& arc = headroom->network.arcs()[bottleneck.arc];
                      v1::Bottleneck& message = *part.mutable_headroom()->add_bottlenecks();
                      message.set_arc(arc.name);
                      message.set_link(arc.link);
                      message.set_capacity(arc.capacity);
                      message.set_utilization(bottleneck.utilization);
                      message.set_price(bottleneck.price);
                      set_failure(headroom->network.graph(), bottleneck.failure, message);
                      if (bottleneck.upgraded) {
                        message.set_added_capacity(bottleneck.added_capacity);
                        set_growth(*bottleneck.upgraded, *message.mutable_upgraded());
                      }
                      return message.ByteSizeLong();
                    });
  return parts;
}

v1::Comparison to_wire(const Comparison& comparison, std::uint64_t revision) {
  const auto fill = [](const Contestant& one, v1::Contestant& message) {
    *message.mutable_summary() = to_wire(one.summary);
    message.set_mean_delay_ms(one.mean_delay_ms);
    if (one.growth) {
      message.set_growth(*one.growth);
    }
    if (one.worst_failure) {
      message.mutable_worst_failure()->set_name(one.worst_failure->name);
      *message.mutable_worst_failure()->mutable_summary() = to_wire(one.worst_failure->summary);
    }
    message.set_steered_demands(static_cast<std::uint32_t>(one.steered_demands));
    message.set_most_segments(static_cast<std::uint32_t>(one.most_segments));
  };
  v1::Comparison message;
  message.set_revision(revision);
  fill(comparison.igp, *message.mutable_igp());
  fill(comparison.cspf, *message.mutable_cspf());
  fill(comparison.fluxo, *message.mutable_fluxo());
  return message;
}

v1::Explanation to_wire(const Explanation& explanation, std::uint64_t revision) {
  const Network& network = explanation.situation.network;
  const Demand& demand = network.demands()[explanation.demand];
  v1::Explanation message;
  message.set_revision(revision);
  to_wire(network, demand, *message.mutable_demand());
  if (explanation.path) {
    set_path(network, demand.source, *explanation.path, *message.mutable_path());
  } else if (explanation.spread) {
    set_spread(network, *explanation.spread, *message.mutable_spread());
  } else if (explanation.parts.empty()) {
    message.set_reason(to_wire(explanation.situation.routing[explanation.demand].state));
  }
  for (const PartFacts& part : explanation.parts) {
    v1::ExplainedPart& added = *message.add_parts();
    added.set_share(part.share);
    set_path(network, demand.source, part.path, *added.mutable_path());
  }
  if (explanation.igp) {
    set_spread(network, *explanation.igp, *message.mutable_igp());
  }
  if (explanation.backup) {
    set_path(network, demand.source, *explanation.backup, *message.mutable_backup());
  }
  if (explanation.shortest) {
    set_path(network, demand.source, *explanation.shortest, *message.mutable_shortest());
  }
  if (explanation.better) {
    set_path(network, demand.source, *explanation.better, *message.mutable_better());
  }
  if (const std::optional<double> ceiling = explanation.situation.policy.utilization_ceiling) {
    message.set_utilization_ceiling(*ceiling);
  }
  set_obstacles(explanation.backup_obstacles, *message.mutable_backup_obstacles());
  set_obstacles(explanation.obstacles, *message.mutable_obstacles());
  set_obstacles(explanation.pin_obstacles, *message.mutable_pin_obstacles());
  return message;
}

v1::ComputePathResponse to_wire(const PathAnswer& answer, std::uint64_t revision) {
  v1::ComputePathResponse message;
  *message.mutable_explanation() = to_wire(answer.explanation, revision);
  message.set_fits(answer.fits);
  message.set_displaced_demands(static_cast<std::uint32_t>(answer.displaced));
  *message.mutable_summary() = to_wire(answer.explanation.situation.summary);
  return message;
}

}  // namespace fluxo::wire
