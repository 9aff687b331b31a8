#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "clients/api/peer.h"

namespace fluxo::cli {

// The daemons that --server names. Calls go to the leader, or while there is none to one that
// answers.
class Peers {
 public:
  explicit Peers(const Server& server);

  bool several() const { return peers_.size() > 1; }
  // The one that has had the last call.
  const Peer& current() const { return *current_; }

  // With several daemons, it tries again on another while they are unavailable, and when another
  // takes the lead meanwhile. So the attempt must be safe to repeat. Throws like Peer::check().
  using Attempt = std::function<grpc::Status(Stub&, grpc::ClientContext&)>;
  // Its patience, in seconds, counts from the first failure.
  void call(const Attempt& attempt, double patience = kFailoverSeconds);

  struct Report {
    const Peer* peer;
    v1::GetStatusResponse status;
  };
  // Of those that answer within a second. With `until_leader`, it waits for no others after a
  // leader.
  std::vector<Report> survey(bool until_leader) const;

 private:
  // Several times what a failover takes.
  static constexpr double kFailoverSeconds = 15;

  void choose();
  grpc::Status try_while_it_leads(const Attempt& attempt);

  std::vector<Peer> peers_;
  const Peer* current_;
  // The term in which that one was found to lead, or 0.
  std::uint64_t led_term_ = 0;
};

}  // namespace fluxo::cli
