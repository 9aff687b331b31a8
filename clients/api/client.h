#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "clients/api/settings.h"
#include "fluxo/v1/service.pb.h"
#include "proto/wire/parts.h"

namespace fluxo::cli {

// A connection to fluxod, or to a leader and its standbys. Each call returns the whole answer, or
// throws: an InputError if the daemon refuses the request, and std::runtime_error for all else.
class Daemon {
 public:
  explicit Daemon(const Server& server);
  ~Daemon();
  Daemon(const Daemon&) = delete;
  Daemon& operator=(const Daemon&) = delete;

  // Of the daemon that has had the last call.
  const std::string& address() const;

  // Each part is sent with what `flags` has.
  v1::Commit replace_network(const wire::Parts<v1::GetNetworkResponse>& parts,
                             const v1::ReplaceNetworkRequest& flags);
  v1::Commit restore(const wire::Parts<v1::Backup>& parts, const v1::RestoreBackupRequest& flags);
  v1::Commit undo(const v1::UndoRequest& request);
  v1::Commit apply(const v1::ApplyRequest& request);
  v1::SetPolicyResponse set_policy(const v1::SetPolicyRequest& request);

  v1::SelectParetoPointResponse select(const std::string& point);

  v1::GetStatusResponse status();
  v1::Backup backup();
  v1::GetHistoryResponse history(const v1::GetHistoryRequest& request);
  v1::Policy policy();
  v1::Network network();
  v1::GetNetworkResponse network_and_revision();
  // Only the nodes and the arcs are sure to be complete.
  v1::Network topology();
  v1::Routing routing();
  v1::GetArcLoadsResponse arc_loads();
  v1::ParetoFront pareto(const v1::GetParetoRequest& request, std::optional<double> seconds);
  v1::WhatIfResult what_if(const v1::WhatIfRequest& request);

  v1::FailureSweep sweep_failures(
      const v1::SweepFailuresRequest& request,
      const std::function<void(std::size_t done, std::size_t total)>& on_progress);
  v1::Headroom headroom(const v1::GetHeadroomRequest& request);
  v1::Explanation explain(const std::string& demand);
  // It warns of tags that no arc has.
  v1::ComputePathResponse compute_path(const v1::ComputePathRequest& request);
  v1::ReoptimizeResponse reoptimize(const v1::ReoptimizeRequest& request);

  // Calls `visit` with each complete update, until the connection ends.
  void watch(const std::function<void(const v1::WatchRoutingResponse&)>& visit);

 private:
  class Connection;
  std::unique_ptr<Connection> connection_;
};

}  // namespace fluxo::cli
