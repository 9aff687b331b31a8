#pragma once

#include <functional>
#include <memory>

#include <grpcpp/server_context.h>

#include "daemon/access/gate.h"

namespace fluxo {

// While it lives, it ends a call whose token has lost its role. Destroy it before the call is done.
class Revocation {
 public:
  // `end` tries to end the call with a status. If it returns false, the call is cancelled. Throws
  // an AccessError if the role is lost already.
  Revocation(Gate& gate, grpc::ServerContextBase& context, Role role,
             std::function<bool(const grpc::Status&)> end);
  ~Revocation();
  Revocation(const Revocation&) = delete;
  Revocation& operator=(const Revocation&) = delete;

 private:
  struct Call;

  std::shared_ptr<Call> call_;
  Signal::Subscription subscription_;
};

}  // namespace fluxo
