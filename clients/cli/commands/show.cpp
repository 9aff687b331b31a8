#include <fmt/format.h>

#include "clients/api/client.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/views/csv.h"
#include "clients/cli/views/network.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/policy.h"
#include "clients/cli/views/rollout.h"
#include "clients/cli/views/routes.h"
#include "clients/cli/views/summary.h"
#include "clients/cli/views/wording.h"
#include "solver/model/input_error.h"

namespace fluxo::cli {
namespace {

std::string front_text(const v1::GetStatusResponse& status) {
  if (!status.has_front_revision()) {
    return status.standing().role() == v1::DAEMON_ROLE_LEADER ? "none yet"
                                                              : "only the leader has one";
  }
  const std::string points =
      counted(status.front_points(), "point") + (status.front_settled() ? "" : ", still improving");
  return status.front_revision() == status.revision()
             ? points
             : fmt::format("{}, for the earlier revision {}", points, status.front_revision());
}

std::string role_text(const v1::Standing& standing) {
  if (standing.role() == v1::DAEMON_ROLE_LEADER) {
    return fmt::format("leader, in term {}", standing.term());
  }
  const std::string role = standing.role() == v1::DAEMON_ROLE_CUT_OFF ? "cut off from its database"
                           : standing.leader().empty()                ? "standby, with no leader"
                                                       : "standby of " + standing.leader();
  return fmt::format("{}; up to date {:.2f} s ago", role, standing.lag_seconds());
}

std::string update_text(const v1::WatchRoutingResponse& update, bool with_routes) {
  const v1::Routing& routing = update.routing();
  const int changes =
      routing.routes_size() + routing.unrouted_size() + update.removed_demands_size();
  std::string text =
      fmt::format("version {}, revision {}: {}{}; {}\n", routing.version(), routing.revision(),
                  counted(static_cast<std::size_t>(changes), "route"),
                  update.snapshot() ? "" : " changed" + rollout_text(update.rollout()),
                  summary_line(routing.summary()));
  if (!with_routes) {
    return text;
  }
  TextTable table("lll");
  for (const std::string& demand : update.removed_demands()) {
    table.row({"", demand, "removed"});
  }
  return text + table.text() + rollout_table(routing, update.rollout());
}

}  // namespace

void show_network(const Options& options) {
  const v1::Network network = api::Client(options.server).network();
  if (options.json) {
    print_json(network);
  } else {
    print(network_tables(network));
  }
}

void show_status(const Options& options) {
  api::Client daemon(options.server);
  const v1::GetStatusResponse status = daemon.status();
  if (options.json) {
    print_json(status);
    return;
  }
  TextTable table("ll");
  table.row({"daemon", fmt::format("fluxod {} at {}, up {:.0f} s", status.daemon_version(),
                                   daemon.address(), status.uptime_seconds())});
  if (const v1::Standing& standing = status.standing();
      standing.term() > 0 || standing.role() != v1::DAEMON_ROLE_LEADER) {
    table.row({"role", role_text(standing)});
  }
  table.row(
      {"network", status.nodes() == 0
                      ? "empty; `fluxo load FILE` loads one"
                      : fmt::format("{}: {}, {}, {}", quote(status.network_name()),
                                    counted(status.nodes(), "node"), counted(status.arcs(), "arc"),
                                    counted(status.demands(), "demand"))});
  table.row(
      {"revision", fmt::format("{} (routing version {})", status.revision(), status.version())});
  add_policy(status.policy(), table);
  add_summary(status.summary(), table);
  table.row({"search", status.settled() ? "settled" : "improving"});
  if (status.held_arcs() > 0) {
    table.row({"flapping", counted(status.held_arcs(), "arc") + " held"});
  }
  table.row({"front", front_text(status)});
  print(table.text());
}

void show_routes(const Options& options) {
  api::Client daemon(options.server);
  const v1::Routing routing = daemon.routing();
  if (options.json) {
    print_json(routing);
  } else if (options.csv) {
    print(routes_csv(daemon.network(), routing));
  } else {
    print(routes_table(daemon.network(), routing.routes(), routing.unrouted()));
    print(fmt::format("\nrevision {}: {}\n", routing.revision(), summary_line(routing.summary())));
  }
  warn_of_trouble(routing.summary());
}

void show_arcs(const Options& options) {
  v1::GetArcLoadsResponse loads = api::Client(options.server).arc_loads();
  keep_fullest(loads, options.top);
  if (options.json) {
    print_json(loads);
  } else if (options.csv) {
    print(arcs_csv(loads));
  } else {
    print(arcs_table(loads));
  }
}

void show_policy(const Options& options) {
  const v1::Policy policy = api::Client(options.server).policy();
  if (options.json) {
    print_json(policy);
    return;
  }
  TextTable table("ll");
  add_policy(policy, table);
  print(table.text());
}

void watch(const Options& options) {
  api::Client(options.server).watch([&](const v1::WatchRoutingResponse& update) {
    if (options.json) {
      print_json_line(update);
    } else {
      print(update_text(update, options.routes));
    }
  });
}

}  // namespace fluxo::cli
