#pragma once

#include <grpcpp/server_context.h>
#include <grpcpp/support/server_callback.h>

#include "daemon/access/gate.h"
#include "daemon/engine/engine.h"
#include "daemon/rpc/allowance.h"
#include "daemon/rpc/rpc_limits.h"

namespace fluxo {

// What the calls that change the state share. It borrows the engine and the gate.
struct WriteDesk {
  WriteDesk(Engine& engine, Gate& gate, const RpcLimits& limits);

  Engine* engine;
  Gate* gate;
  Allowance writes;
  Allowance bytes;
  // Dry runs are questions, and hold up no write.
  ThreadPool rehearsals{1, Priority::kQuestion};
  // Uploads are checked here, so that a large one holds up neither gRPC nor the engine.
  ThreadPool checker{1, Priority::kRepair};
};

// Each reactor deletes itself when its call is done. writes.cpp names the calls that these exist
// for.
template <class Request, class Response>
grpc::ServerUnaryReactor* start_write(WriteDesk& desk, grpc::ServerContextBase& context,
                                      const Request& request, Response& response);
template <class Request, class Response>
grpc::ServerReadReactor<Request>* start_upload(WriteDesk& desk, grpc::ServerContextBase& context,
                                               Response& response);

}  // namespace fluxo
