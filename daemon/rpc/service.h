#pragma once

#include "daemon/engine/engine.h"
#include "daemon/installations/installations.h"
#include "daemon/rpc/arena_allocator.h"
#include "daemon/rpc/questions.h"
#include "daemon/rpc/writes.h"
#include "fluxo/v1/service.grpc.pb.h"
#include "proto/program/quota.h"
#include "solver/run/deadline.h"

namespace fluxo {

// The TrafficEngineering service. proto/fluxo/v1/service.proto says what each call does.
class Service final : public v1::TrafficEngineering::CallbackService {
 public:
  using Context = grpc::CallbackServerContext;
  using Unary = grpc::ServerUnaryReactor;
  template <class Response>
  using Streamed = grpc::ServerWriteReactor<Response>;

  // Borrows the first three. Open streams end when `closing` is stopped.
  Service(Engine& engine, Installations& installations, Gate& gate, Quota watchers,
          const RpcSettings& settings, std::stop_token closing);

  grpc::ServerReadReactor<v1::RestoreBackupRequest>* RestoreBackup(
      Context* context, v1::RestoreBackupResponse* response) override;
  grpc::ServerReadReactor<v1::ReplaceNetworkRequest>* ReplaceNetwork(
      Context* context, v1::ReplaceNetworkResponse* response) override;
  Unary* Apply(Context* context, const v1::ApplyRequest* request,
               v1::ApplyResponse* response) override;
  Unary* Undo(Context* context, const v1::UndoRequest* request,
              v1::UndoResponse* response) override;
  Unary* SetPolicy(Context* context, const v1::SetPolicyRequest* request,
                   v1::SetPolicyResponse* response) override;
  Unary* SelectParetoPoint(Context* context, const v1::SelectParetoPointRequest* request,
                           v1::SelectParetoPointResponse* response) override;
  Unary* AdoptRoutes(Context* context, const v1::AdoptRoutesRequest* request,
                     v1::AdoptRoutesResponse* response) override;
  Unary* GetPolicy(Context* context, const v1::GetPolicyRequest* request,
                   v1::GetPolicyResponse* response) override;
  Unary* GetStatus(Context* context, const v1::GetStatusRequest* request,
                   v1::GetStatusResponse* response) override;
  Streamed<v1::GetNetworkResponse>* GetNetwork(Context* context,
                                               const v1::GetNetworkRequest* request) override;
  Streamed<v1::GetRoutingResponse>* GetRouting(Context* context,
                                               const v1::GetRoutingRequest* request) override;
  Streamed<v1::WatchRoutingResponse>* WatchRouting(Context* context,
                                                   const v1::WatchRoutingRequest* request) override;
  Streamed<v1::GetArcLoadsResponse>* GetArcLoads(Context* context,
                                                 const v1::GetArcLoadsRequest* request) override;
  Streamed<v1::GetHistoryResponse>* GetHistory(Context* context,
                                               const v1::GetHistoryRequest* request) override;
  Streamed<v1::GetBackupResponse>* GetBackup(Context* context,
                                             const v1::GetBackupRequest* request) override;
  Streamed<v1::GetParetoResponse>* GetPareto(Context* context,
                                             const v1::GetParetoRequest* request) override;
  Streamed<v1::WhatIfResponse>* WhatIf(Context* context, const v1::WhatIfRequest* request) override;

  Streamed<v1::SweepFailuresResponse>* SweepFailures(
      Context* context, const v1::SweepFailuresRequest* request) override;
  Streamed<v1::GetHeadroomResponse>* GetHeadroom(Context* context,
                                                 const v1::GetHeadroomRequest* request) override;
  Streamed<v1::ReoptimizeResponse>* Reoptimize(Context* context,
                                               const v1::ReoptimizeRequest* request) override;
  Unary* ExplainDemand(Context* context, const v1::ExplainDemandRequest* request,
                       v1::ExplainDemandResponse* response) override;
  Unary* ComputePath(Context* context, const v1::ComputePathRequest* request,
                     v1::ComputePathResponse* response) override;
  Unary* ReportInstallations(Context* context, const v1::ReportInstallationsRequest* request,
                             v1::ReportInstallationsResponse* response) override;
  Streamed<v1::GetInstallationsResponse>* GetInstallations(
      Context* context, const v1::GetInstallationsRequest* request) override;

 private:
  // Opens a stream and hands it to `start`. An error from that ends the call.
  template <class Response, class Start>
  Streamed<Response>* stream(Context& context, const google::protobuf::Message& request,
                             Start start, Role role = Role::kRead);
  template <class Response, class Request>
  Streamed<Response>* ask(Context& context, const Request& request);

  Engine* engine_;
  Installations* installations_;
  Gate* gate_;
  Allowance watchers_;
  Allowance reads_;
  std::stop_token closing_;
  Clock::time_point started_ = Clock::now();
  ArenaAllocator<v1::ApplyRequest, v1::ApplyResponse> batches_;
  Questions questions_;
  WriteDesk desk_;
  // Work on the installations may take a while, and so stays off gRPC's few threads. A status does
  // not queue behind reports.
  ThreadPool reports_{1, Priority::kQuestion};
  ThreadPool lookups_{1, Priority::kQuestion};
};

}  // namespace fluxo
