#include "clients/cli/views/status.h"

#include <fmt/format.h>

#include "clients/cli/views/installations.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/policy.h"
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

}  // namespace

std::string status_table(const v1::GetStatusResponse& status, const std::string& address) {
  TextTable table("ll");
  table.row({"daemon", fmt::format("fluxod {} at {}, up {:.0f} s", status.daemon_version(), address,
                                   status.uptime_seconds())});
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
  if (status.policy().survive_size() > 0 && !status.summary().has_worst_utilization()) {
    table.row({"worst utilisation", "being worked out"});
  }
  if (status.summary().failure_ceiling_status() == v1::CEILING_STATUS_NOT_MET &&
      (status.policy().has_max_moves() || status.held_arcs() > 0)) {
    table.row({"", fmt::format("{} may be in the way; try `fluxo reoptimize --dry-run`",
                               status.held_arcs() > 0 ? "a flapping link" : "max_moves")});
  }
  table.row({"search", status.settled() ? "settled" : "improving"});
  if (status.held_arcs() > 0) {
    table.row({"flapping", counted(status.held_arcs(), "arc") + " held"});
  }
  table.row({"front", front_text(status)});
  if (status.has_installations()) {
    add_installation_summary(status.installations(), table);
  }
  return table.text();
}

}  // namespace fluxo::cli
