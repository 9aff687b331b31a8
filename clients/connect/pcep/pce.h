#pragma once

#include <boost/asio/steady_timer.hpp>

#include "clients/connect/pcep/empty_guard.h"
#include "clients/connect/pcep/peer.h"
#include "clients/connect/pcep/plan.h"
#include "clients/connect/pcep/reporter.h"
#include "clients/connect/pcep/steps.h"

namespace fluxo::connect::pcep {

struct PceSettings {
  bool installs = false;
  std::uint32_t default_color = kDefaultColor;
  // Absent for the form that each router offers.
  std::optional<ColorForm> color_form;
  Pace pace;
  double keep_seconds = 60;
};

// Makes the routers' policies follow the daemon's routing, step by step. Events only mark what has
// to be looked at again, and a turn on the loop then compares and acts. So the same code serves a
// change, a restart of either side, and a router that has drifted.
class Pce {
 public:
  Pce(const Host& host, const PceSettings& settings);

  // `local` is the address at which the router has reached the PCE.
  void add_router(const RouterId& id, const RouterId& local, const Open& open,
                  const std::function<void(Bytes)>& send);
  void drop_router(const RouterId& id);
  // Returns false if the router has more paths than can be kept.
  bool receive(const RouterId& id, Statement statement);

  const Catalog& catalog() const { return catalog_; }
  // Whether it has had the daemon's network, or has failed to get it.
  bool has_tried_daemon() const { return revision_ || daemon_trouble_.text(); }
  void add_metrics(Exposition& metrics) const;
  std::optional<std::string> trouble() const;

 private:
  void follow(const RoutingNews& news);
  void suspend_routers();
  void note_removals(const RoutingNews& news);
  void doubt_everything();
  void doubt(const RouterId& id);
  // Null unless the node's router has a session, and has listed its paths.
  Peer* peer_of(const std::string& source);

  void request_turn();
  void take_turn();
  void sleep(bool active);
  // Whether the routers are to follow the catalog.
  bool trusts_daemon() const { return following_ && !guard_.lost_policy(); }
  void replan();
  void take_steps(Clock::time_point now);
  void write_demands(Clock::time_point now);
  // Returns whether any router has work that only time brings on.
  bool serve_routers(Clock::time_point now);
  void report(Clock::time_point now);
  std::size_t kept_policies() const;

  const Host* host_;
  PceSettings settings_;
  Catalog catalog_;
  Steps steps_{catalog_};
  EmptyGuard guard_;
  Tally tally_;
  std::map<RouterId, Peer> peers_;
  std::map<std::string, std::vector<Placement>> placements_;

  // Of the catalog. Absent before the first routing.
  std::optional<std::uint64_t> revision_;
  // Whether the daemon is in reach. No path is changed while it is not.
  bool following_ = false;
  bool keeping_ = false;
  // Whether some policy is kept. A new one might then be steered onto the arcs that it loads.
  bool holding_back_ = false;
  // The nodes whose routers the current step waits for.
  std::set<std::string> stepping_;
  // Those that all steps but repairs wait for: they remove demands, or a repair has overtaken them.
  std::set<std::string> clearing_;
  // The nodes whose plans, and whose reports to the daemon, are outdated.
  std::set<std::string> unplanned_;
  std::set<std::string> unreported_;
  // The routers whose demands may differ from the daemon's.
  std::set<RouterId> unwritten_;

  bool turn_requested_ = false;
  Clock::time_point next_report_;
  Clock::time_point next_expiry_;
  boost::asio::steady_timer timer_;
  Trouble daemon_trouble_{"following the routing"};
  Trouble keeping_trouble_{"keeping the routers' policies"};
  Reporter reporter_;
  RouterDemands demands_;
  RoutingWatch watch_;
};

}  // namespace fluxo::connect::pcep
