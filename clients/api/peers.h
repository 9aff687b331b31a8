#pragma once

#include <functional>
#include <stop_token>
#include <vector>

#include "clients/api/peer.h"
#include "solver/run/deadline.h"

namespace fluxo::api {

// How long a call is tried again while the daemons are unavailable.
struct Persistence {
  // From the first failure. The default is several times what a failover takes.
  double seconds = 15;
  // Whether to try again even if there is no other daemon to turn to.
  bool even_alone = false;
  // Whether it is exempt from the client's limit on a call's time.
  bool endless = false;
  // Ends the call, which then returns with no error.
  std::stop_token stop;
  // Is told the cause before each new try, if it is set.
  std::function<void(const CallError&)> on_retry;
};

// The daemons that the settings name. Calls go to the leader, or while there is none to one that
// answers.
class Peers {
 public:
  Peers(const Settings& settings, CallLimits limits);

  bool several() const { return peers_.size() > 1; }
  // The one that has had the last call.
  const Peer& current() const { return *current_; }

  // With several daemons, it tries again on another while they are unavailable, and when another
  // takes the lead meanwhile. So the attempt must be safe to repeat. Throws like Peer::check().
  using Attempt = std::function<grpc::Status(Stub&, grpc::ClientContext&)>;
  void call(const Attempt& attempt, const Persistence& persistence = {});

  struct Report {
    const Peer* peer;
    v1::GetStatusResponse status;
  };
  // Of those that answer within a second. With `until_leader`, it waits for no others after a
  // leader.
  std::vector<Report> survey(bool until_leader, const std::stop_token& stop) const;
  // A context with the peer's credentials and the limit on a call's time.
  std::unique_ptr<grpc::ClientContext> timed_context(const Peer& peer) const;
  const std::stop_token& stop() const { return limits_.stop; }

 private:
  void choose(const std::stop_token& stop);
  void look_for_daemon(const std::stop_token& stop);
  bool should_look_first() const;
  bool has_leader_after(std::uint64_t term, const std::stop_token& stop) const;
  grpc::Status try_once(const Attempt& attempt, bool endless, const std::stop_token& stop);
  grpc::Status try_while_it_leads(const Attempt& attempt, grpc::ClientContext& context);

  CallLimits limits_;
  std::vector<Peer> peers_;
  const Peer* current_;
  // The term in which that one was found to lead, or 0.
  std::uint64_t led_term_ = 0;
  // When look_for_daemon() last returned.
  std::optional<Clock::time_point> last_look_;
};

}  // namespace fluxo::api
