#include "daemon/rpc/status_answer.h"

#include "proto/wire/policy.h"
#include "proto/wire/routing.h"

namespace fluxo {
namespace {

v1::Standing standing_message(const Standing& standing) {
  v1::Standing message;
  message.set_role(standing.leads       ? v1::DAEMON_ROLE_LEADER
                   : standing.reachable ? v1::DAEMON_ROLE_STANDBY
                                        : v1::DAEMON_ROLE_CUT_OFF);
  message.set_term(standing.term);
  message.set_leader(standing.leader);
  message.set_lag_seconds(standing.lag_seconds);
  message.set_lag_records(standing.lag_records);
  return message;
}

}  // namespace

v1::GetStatusResponse status_answer(Engine& engine, Installations& installations,
                                    double uptime_seconds) {
  v1::GetStatusResponse response;
  // First, so that a daemon that says it leads has all that was committed before.
  *response.mutable_standing() = standing_message(engine.standing());
  const PublishedFront front = engine.feed().front();
  const InstallationView installed = installations.view();
  const Snapshot& state = installed.state;
  response.set_daemon_version(FLUXO_VERSION);
  response.set_uptime_seconds(uptime_seconds);
  response.set_revision(state->revision);
  response.set_version(state->version);
  response.set_network_name(state->network.name());
  response.set_nodes(static_cast<std::uint32_t>(state->network.nodes().size()));
  response.set_arcs(static_cast<std::uint32_t>(state->network.arcs().size()));
  response.set_demands(static_cast<std::uint32_t>(state->network.demands().size()));
  *response.mutable_policy() = wire::to_wire(state->policy);
  *response.mutable_summary() = wire::to_wire(state->summary);
  response.set_settled(state->settled);
  response.set_held_arcs(static_cast<std::uint32_t>(state->held_arcs().size()));
  response.set_total_moves(state->total_moves);
  if (front.front) {
    response.set_front_revision(front.front->revision);
    response.set_front_settled(front.front->settled);
    response.set_front_points(static_cast<std::uint32_t>(front.front->points.size()));
  }
  response.mutable_position()->set_lineage(state->lineage);
  response.mutable_position()->set_version(state->version);
  if (installed.summary) {
    *response.mutable_installations() = *installed.summary;
  }
  return response;
}

}  // namespace fluxo
