#pragma once

#include <functional>
#include <stop_token>
#include <vector>

#include "clients/api/peer.h"

namespace fluxo::api {

// How long a call is tried again while the daemons are unavailable.
struct Persistence {
  // From the first failure. The default is several times what a failover takes.
  double seconds = 15;
  // Whether to try again even if there is no other daemon to turn to.
  bool even_alone = false;
  // Ends the call, which then returns with no error.
  std::stop_token stop;
  // Is told the cause before each new try, if it is set.
  std::function<void(const CallError&)> on_retry;
};

// The daemons that the settings name. Calls go to the leader, or while there is none to one that
// answers.
class Peers {
 public:
  explicit Peers(const Settings& settings);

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
  std::vector<Report> survey(bool until_leader) const;

 private:
  void choose();
  bool has_leader_after(std::uint64_t term) const;
  grpc::Status try_once(const Attempt& attempt, const std::stop_token& stop);
  grpc::Status try_while_it_leads(const Attempt& attempt, grpc::ClientContext& context);

  std::vector<Peer> peers_;
  const Peer* current_;
  // The term in which that one was found to lead, or 0.
  std::uint64_t led_term_ = 0;
};

}  // namespace fluxo::api
