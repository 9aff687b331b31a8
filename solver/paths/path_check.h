#pragma once

#include "solver/model/routing.h"
#include "solver/paths/backup_finder.h"
#include "solver/paths/constrained_finder.h"
#include "solver/paths/drain_rule.h"
#include "solver/segments/list_check.h"

namespace fluxo {

// Tells which paths and backups a demand may have. A workspace: it borrows the network.
class PathCheck {
 public:
  explicit PathCheck(const Network& network)
      : network_(&network),
        drain_rule_(network.graph()),
        constrained_(network.graph()),
        lists_(network.graph()),
        reaching_(network.graph().node_count()) {}

  const Network& network() const { return *network_; }

  // `path` may be any arcs at all. Where the graph steers, it is a segment list.
  bool valid(DemandId id, PathView path);
  // The same for each of its paths.
  bool valid(DemandId id, const Installed& installed) {
    if (installed.by_igp() || network_->graph().steers()) {
      return installed.by_igp() ? network_->graph().steers() && valid(id, installed.way())
                                : installed.footprint().empty() && valid(id, PathView());
    }
    return installed.all_paths([&](PathView path) { return valid(id, path); });
  }
  // Whether the IGP's own route is valid for it. The graph steers.
  bool may_follow_igp(DemandId id);
  // Whether it is valid, or would be if only it had a backup.
  bool valid_without_backup(DemandId id, PathView path);

  // The reason to give if the demand is left unrouted: kShed if it does have a path.
  RouteState why_unrouted(DemandId id);

  // A backup for a valid path, or empty unless the demand or the graph asks for one, and it has
  // one. It is `old` unless that no longer serves, or has a flaw that it need not: it crosses
  // drained elements or arcs too narrow for the demand, or shares a failure with the path.
  Path backup_for(DemandId id, PathView path, PathView old);

 private:
  bool connected(NodeId source, NodeId target);
  Path surviving_backup(DemandId id, PathView path, PathView old);

  const Network* network_;
  DrainRule drain_rule_;
  ConstrainedFinder constrained_;
  ListCheck lists_;
  // Made when it is first needed.
  std::optional<BackupFinder> backups_;
  // Whether each node has a way to a target.
  NodeTables<std::uint8_t> reaching_;
};

inline bool has_both_ends(const Network& network, const Demand& demand) {
  return !network.nodes()[demand.source].down && !network.nodes()[demand.target].down;
}

// Puts a demand on valid paths, with the backup that it needs: theirs if that serves, or else its
// old one or a new one.
inline void install(PathCheck& check, DemandId demand, const Installed& paths, Routing& routing) {
  const PathView given = paths.backup();
  const Path backup = check.backup_for(demand, paths.path(),
                                       given.empty() ? routing[demand].installed.backup() : given);
  routing.route(check.network(), demand, paths.with_backup(backup));
}

inline void install(PathCheck& check, DemandId demand, PathView way, Routing& routing) {
  install(check, demand,
          check.network().graph().steers() ? Installed::over_igp(way) : Installed(way), routing);
}

}  // namespace fluxo
