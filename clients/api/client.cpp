#include "clients/api/client.h"

#include <limits>
#include <utility>

#include "clients/api/connection.h"
#include "clients/api/spread_sweep.h"

namespace fluxo::api {
namespace {

// The parts borrow the backup.
wire::Parts<v1::Backup> parts_of(const v1::Backup& backup) {
  v1::Backup head;
  head.set_format(backup.format());
  if (backup.has_policy()) {
    *head.mutable_policy() = backup.policy();
  }
  head.mutable_network()->set_name(backup.network().name());
  head.mutable_routing()->set_revision(backup.routing().revision());
  wire::Parts parts(std::move(head));
  const auto add = [&](const auto& items, auto place) {
    parts.add_section(static_cast<std::size_t>(items.size()),
                      [&items, place](std::size_t i, v1::Backup& part) {
                        return (*place(part) = items[static_cast<int>(i)]).ByteSizeLong();
                      });
  };
  add(backup.network().nodes(),
      [](v1::Backup& part) { return part.mutable_network()->add_nodes(); });
  add(backup.network().arcs(), [](v1::Backup& part) { return part.mutable_network()->add_arcs(); });
  add(backup.network().demands(),
      [](v1::Backup& part) { return part.mutable_network()->add_demands(); });
  add(backup.routing().routes(),
      [](v1::Backup& part) { return part.mutable_routing()->add_routes(); });
  add(backup.routing().unrouted(),
      [](v1::Backup& part) { return part.mutable_routing()->add_unrouted(); });
  return parts;
}

}  // namespace

Client::Client(const Settings& settings, const CallLimits& limits)
    : connection_(std::make_unique<Connection>(settings, limits)) {}

Client::~Client() = default;

const std::string& Client::address() const {
  return connection_->peers().current().address();
}

v1::Commit Client::replace_network(const wire::Parts<v1::GetNetworkResponse>& parts,
                                   v1::ReplaceNetworkRequest flags) {
  return connection_->upload(&Stub::ReplaceNetwork, parts, std::move(flags),
                             [](v1::GetNetworkResponse part, v1::ReplaceNetworkRequest& request) {
                               request.mutable_network()->Swap(part.mutable_network());
                             });
}

v1::Commit Client::restore(const v1::Backup& backup, v1::RestoreBackupRequest flags) {
  return connection_->upload(&Stub::RestoreBackup, parts_of(backup), std::move(flags),
                             [](v1::Backup part, v1::RestoreBackupRequest& request) {
                               *request.mutable_backup() = std::move(part);
                             });
}

v1::Backup Client::backup() {
  return std::move(*connection_->read_whole(&Stub::GetBackup).mutable_backup());
}

v1::GetHistoryResponse Client::history(v1::GetHistoryRequest request) {
  return connection_->read_whole(&Stub::GetHistory, std::move(request));
}

v1::Commit Client::apply(v1::ApplyRequest request) {
  return connection_->call(&Stub::Apply, std::move(request)).commit();
}

v1::Commit Client::undo(v1::UndoRequest request) {
  return connection_->call(&Stub::Undo, std::move(request)).commit();
}

v1::SetPolicyResponse Client::set_policy(v1::SetPolicyRequest request) {
  return connection_->call(&Stub::SetPolicy, std::move(request));
}

v1::SelectParetoPointResponse Client::select(const std::string& point) {
  v1::SelectParetoPointRequest request;
  request.set_point(point);
  return connection_->call(&Stub::SelectParetoPoint, std::move(request));
}

v1::AdoptRoutesResponse Client::adopt(v1::AdoptRoutesRequest request) {
  return connection_->call(&Stub::AdoptRoutes, std::move(request));
}

v1::ReportInstallationsResponse Client::report_installations(
    v1::ReportInstallationsRequest request) {
  return connection_->call(&Stub::ReportInstallations, std::move(request));
}

v1::GetStatusResponse Client::status() {
  return connection_->call(&Stub::GetStatus);
}

v1::Policy Client::policy() {
  return connection_->call(&Stub::GetPolicy).policy();
}

v1::Network Client::network() {
  return std::move(*network_and_revision().mutable_network());
}

v1::GetNetworkResponse Client::network_and_revision() {
  return connection_->read_whole(&Stub::GetNetwork);
}

v1::Network Client::topology() {
  return std::move(*topology_and_revision().mutable_network());
}

v1::GetNetworkResponse Client::topology_and_revision() {
  const auto past_arcs = [](const v1::GetNetworkResponse& whole) {
    return !whole.network().demands().empty();
  };
  return connection_->read_whole(&Stub::GetNetwork, {}, {}, past_arcs);
}

v1::Routing Client::routing() {
  return std::move(*connection_->read_whole(&Stub::GetRouting).mutable_routing());
}

v1::GetArcLoadsResponse Client::arc_loads() {
  return connection_->read_whole(&Stub::GetArcLoads);
}

v1::GetInstallationsResponse Client::installations(v1::GetInstallationsRequest request) {
  return connection_->read_whole(&Stub::GetInstallations, std::move(request));
}

v1::ParetoFront Client::pareto(v1::GetParetoRequest request, std::optional<double> seconds) {
  return std::move(
      *connection_->read_whole(&Stub::GetPareto, std::move(request), seconds).mutable_front());
}

v1::WhatIfResult Client::what_if(v1::WhatIfRequest request) {
  return std::move(*connection_->read_whole(&Stub::WhatIf, std::move(request)).mutable_result());
}

v1::FailureSweep Client::sweep_failures(v1::SweepFailuresRequest request,
                                        const SweepListener& listener) {
  connection_->prepare(request);
  return spread_sweep(connection_->peers(), request, listener);
}

v1::Headroom Client::headroom(v1::GetHeadroomRequest request) {
  return std::move(
      *connection_->read_whole(&Stub::GetHeadroom, std::move(request)).mutable_headroom());
}

v1::Explanation Client::explain(const std::string& demand) {
  v1::ExplainDemandRequest request;
  request.set_demand(demand);
  return connection_->call(&Stub::ExplainDemand, std::move(request)).explanation();
}

v1::ComputePathResponse Client::compute_path(v1::ComputePathRequest request) {
  return connection_->call(&Stub::ComputePath, std::move(request));
}

v1::ReoptimizeResponse Client::reoptimize(v1::ReoptimizeRequest request) {
  return connection_->read_whole(&Stub::Reoptimize, std::move(request));
}

void Client::watch(const std::function<void(const v1::WatchRoutingResponse&)>& visit,
                   const WatchOptions& options) {
  v1::WatchRoutingRequest request;
  if (options.resume_after) {
    *request.mutable_resume_after() = *options.resume_after;
  }
  connection_->prepare(request);
  const auto follow = [&](Stub& stub, grpc::ClientContext& context) {
    v1::WatchRoutingResponse update;
    return read_parts(stub, context, &Stub::WatchRouting, v1::WatchRoutingRequest(request),
                      [&](const v1::WatchRoutingResponse& part) {
                        update.MergeFrom(part);
                        if (update.complete()) {
                          *request.mutable_resume_after() = part.position();
                          visit(std::exchange(update, {}));
                        }
                        return !options.stop.stop_requested();
                      });
  };
  connection_->send(request, follow,
                    {.seconds = std::numeric_limits<double>::infinity(),
                     .even_alone = options.outlast_restarts,
                     .endless = true,
                     .stop = options.stop,
                     .on_retry = options.on_retry});
}

}  // namespace fluxo::api
