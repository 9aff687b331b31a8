#pragma once

#include <grpcpp/support/server_callback.h>

#include "daemon/engine/engine.h"
#include "fluxo/v1/service.pb.h"

namespace fluxo {

// The calls that change the state. Each reactor deletes itself when its call is done.

grpc::ServerUnaryReactor* start_write(Engine& engine, const v1::ApplyRequest& request,
                                      v1::ApplyResponse& response);
grpc::ServerUnaryReactor* start_write(Engine& engine, const v1::SetPolicyRequest& request,
                                      v1::SetPolicyResponse& response);

grpc::ServerUnaryReactor* start_write(Engine& engine, const v1::SelectParetoPointRequest& request,
                                      v1::SelectParetoPointResponse& response);
// The network is checked on `checker`, so that a large one holds up neither gRPC nor the engine.
grpc::ServerReadReactor<v1::ReplaceNetworkRequest>* start_upload(
    Engine& engine, Lane& checker, v1::ReplaceNetworkResponse& response);

}  // namespace fluxo
