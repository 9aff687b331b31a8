#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>

#include "clients/api/call_error.h"
#include "clients/api/settings.h"
#include "fluxo/v1/service.pb.h"
#include "proto/wire/parts.h"
#include "solver/model/input_error.h"

namespace fluxo::api {

class Connection;

// Either may be left unset.
struct SweepListener {
  // It may be called from any thread, but never from two at once.
  std::function<void(std::size_t done, std::size_t total)> on_progress;
  // One daemon could not do its share, so the sweep starts again on a single one.
  std::function<void(const std::runtime_error& cause)> on_lost_share;
};

struct WatchOptions {
  // Any thread may request the stop. The watch then returns at once.
  std::stop_token stop;
  // The position of the last update that the caller has. Without it, the first one is a snapshot.
  std::optional<v1::WatchPosition> resume_after;
  // Whether to wait for a lone daemon to come back. With several addresses a watch always waits.
  bool outlast_restarts = false;
  // If it is set, it is told the cause before each try to resume, on the watching thread.
  std::function<void(const CallError& cause)> on_retry;
};

// A client of fluxod, or of a leader and its standbys. proto/fluxo/v1/service.proto says what each
// call means. A call blocks until it has the whole answer, however many parts that comes in.
//
// Failover. With several addresses, a call goes to the leader, or while there is none to a daemon
// that answers. It is tried again for 15 seconds while they are unavailable, and a write gets a
// request_id, unless it has one, so that it applies once. With one address a call is tried once,
// after a wait of up to 1.5 seconds if the daemon is not connected.
//
// Errors. A request that the daemon refuses throws an InputError with the daemon's message, and has
// changed nothing. Its kind is kInvalid, kNotFound, kAlreadyExists, kConflict for a wrong
// expected_revision, or kInUse for any FAILED_PRECONDITION. Any other failure throws a CallError.
// The client can still be used after either.
//
// Threads. One thread at a time may use a client. To write during a watch on another thread, make a
// second client.
//
// Lifetimes. Nothing is borrowed beyond the call that it is given to. Requests are taken by value,
// so move a large one.
class Client {
 public:
  // Reads the credentials' files, and waits for no daemon. Throws an InputError for settings that
  // cannot work, or that would send a token in the clear. It turns off gRPC's own log, for the
  // whole process.
  explicit Client(const Settings& settings, const CallLimits& limits = {});
  ~Client();
  Client(const Client&) = delete;
  Client& operator=(const Client&) = delete;

  // Of the daemon that has had the last call. It lives as long as the client.
  const std::string& address() const;

  // Writes. Those that upload send each part with the fields of `flags`, such as dry_run.
  v1::Commit replace_network(const wire::Parts<v1::GetNetworkResponse>& parts,
                             v1::ReplaceNetworkRequest flags);
  v1::Commit restore(const v1::Backup& backup, v1::RestoreBackupRequest flags);
  v1::Commit undo(v1::UndoRequest request);
  v1::Commit apply(v1::ApplyRequest request);
  v1::SetPolicyResponse set_policy(v1::SetPolicyRequest request);
  v1::SelectParetoPointResponse select(const std::string& point);
  v1::AdoptRoutesResponse adopt(v1::AdoptRoutesRequest request);
  v1::ReoptimizeResponse reoptimize(v1::ReoptimizeRequest request);
  // For connectors. It makes no revision.
  v1::ReportInstallationsResponse report_installations(v1::ReportInstallationsRequest request);

  // Reads. Each is of one revision, but two of them may be of different ones.
  v1::GetStatusResponse status();
  v1::Backup backup();
  v1::GetHistoryResponse history(v1::GetHistoryRequest request);
  v1::Policy policy();
  v1::Network network();
  v1::GetNetworkResponse network_and_revision();
  // Only the nodes and the arcs are sure to be complete.
  v1::Network topology();
  v1::GetNetworkResponse topology_and_revision();
  v1::Routing routing();
  v1::GetArcLoadsResponse arc_loads();
  v1::GetInstallationsResponse installations(v1::GetInstallationsRequest request);
  // With `seconds`, it waits no longer for a front, and throws a CallError of kind kTimedOut.
  v1::ParetoFront pareto(v1::GetParetoRequest request, std::optional<double> seconds);

  // Questions, which change nothing.
  v1::WhatIfResult what_if(v1::WhatIfRequest request);
  // Deals the failures to the daemons that answer, all from one version of the routing. If one of
  // them fails, the leader does the whole. So it does if the request needs a search, since two
  // daemons would find different routings.
  v1::FailureSweep sweep_failures(v1::SweepFailuresRequest request,
                                  const SweepListener& listener = {});
  v1::Headroom headroom(v1::GetHeadroomRequest request);
  v1::Explanation explain(const std::string& demand);
  v1::ComputePathResponse compute_path(v1::ComputePathRequest request);

  // Calls `visit` with each complete update, on this thread, until it is stopped or the daemon ends
  // the watch. After a failover it resumes with no gap: with the next delta, or with a snapshot.
  // `visit` may call this client. What it throws ends the watch, and is passed on.
  void watch(const std::function<void(const v1::WatchRoutingResponse&)>& visit,
             const WatchOptions& options = {});

 private:
  std::unique_ptr<Connection> connection_;
};

}  // namespace fluxo::api
