#pragma once

#include <memory>

#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server_context.h>

#include "daemon/access/gate.h"
#include "daemon/metrics/call_meter.h"
#include "daemon/store/history.h"

namespace fluxo {

// Serves with the gate's certificates, and refuses a call that the gate does not admit before any
// of its messages is decoded. It borrows both arguments, and must outlive the server.
std::shared_ptr<grpc::ServerCredentials> guard(const Gate& gate, CallMeter& meter);

Credentials credentials_of(const grpc::ServerContextBase& context);

// Throws an AccessError unless the caller may write. The guard cannot hand a name on to the
// call, and lets a reader start Reoptimize, so this asks the gate again.
Author author_of(const grpc::ServerContextBase& context, const Gate& gate);

}  // namespace fluxo
