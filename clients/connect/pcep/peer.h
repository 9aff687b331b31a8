#pragma once

#include <array>

#include "clients/connect/pcep/protocol/router.h"
#include "clients/connect/pcep/requests.h"
#include "clients/connect/pcep/router_demands.h"

namespace fluxo::connect::pcep {

inline constexpr std::array kActions{Action::kCreate, Action::kUpdate, Action::kRemove,
                                     Action::kClaim};

const char* verb_of(Action action);

// What has been sent and refused since the connector started.
struct Tally {
  std::array<std::uint64_t, kActions.size()> actions{};
  std::uint64_t refusals = 0;
  std::uint64_t replies = 0;
  std::uint64_t replies_without_path = 0;
};

// A router that has a session: its paths and its requests, and what is logged of them.
class Peer {
 public:
  // Borrows the tally.
  Peer(const Router::Settings& settings, const Open& open, std::function<void(Bytes)> send,
       Tally& tally);
  Peer(const Peer&) = delete;
  Peer& operator=(const Peer&) = delete;

  Router& router() { return router_; }
  const Router& router() const { return router_; }
  Requests& requests() { return requests_; }
  // Whether the router has more paths or requests than a connector keeps for one.
  bool overflows() const;
  // Whether it has work that only time brings on.
  bool active() const { return router_.active() || requests_.unanswered() > 0 || opening_; }
  // Whether the next step should wait for it. It is sent no changes while it opens, and its
  // requests then wait for steps themselves.
  bool busy(Clock::time_point now) const { return !opening_ && router_.busy(now); }
  // Whether requests may be on their way for paths that its listing has left out.
  bool may_yet_request(Clock::time_point now) const;
  // How many delegated paths no demand can stand for.
  std::size_t unserved() const { return unserved_.size(); }

  // Each returns whether the router's demands or wants may now differ.
  bool receive(Statement statement, Clock::time_point now);
  bool answer_requests(Catalog& catalog, RouterDemands& demands, Clock::time_point now);
  bool expire_requests(Clock::time_point now);

  void send_due(Clock::time_point now);
  // Logs each delegated path that newly has no demand, with the cause.
  void warn_of_unserved(const Catalog& catalog);

 private:
  // Labels, or why there is no path. Absent while the daemon has yet to route it.
  using Answer = std::optional<std::variant<Labels, std::string>>;

  bool receive_report(const Report& report, Clock::time_point now);
  Answer answer_to(const Requests::Entry& entry, Catalog& catalog, RouterDemands& demands) const;
  void log_action(Action action, const std::string& name, const Labels& labels);

  RouterId id_;
  std::string name_;
  bool installs_;
  Tally* tally_;
  Router router_;
  Requests requests_;
  std::set<std::string> unserved_;
  // When it ended the listing of its paths, and whether the requests that follow that may be open.
  Clock::time_point listed_;
  bool opening_ = false;
};

}  // namespace fluxo::connect::pcep
