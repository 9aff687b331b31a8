#pragma once

#include <memory>

#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server_context.h>

#include "daemon/access/gate.h"
#include "daemon/metrics/call_meter.h"

namespace fluxo {

// Serves with the gate's certificates, and refuses a call that the gate does not admit before any
// of its messages is decoded. It borrows both arguments, and must outlive the server.
std::shared_ptr<grpc::ServerCredentials> guard(const Gate& gate, CallMeter& meter);

Credentials credentials_of(const grpc::ServerContextBase& context);

struct Author {
  std::string caller;
  std::string address;
};

// Throws an AccessError unless the caller may write.
Author author_of(const grpc::ServerContextBase& context, const Gate& gate);

}  // namespace fluxo
