#include "daemon/rpc/revocation.h"

#include <mutex>

#include "daemon/rpc/errors.h"
#include "daemon/rpc/guard.h"

namespace fluxo {

struct Revocation::Call {
  // Ending the call may destroy the revocation, on the same thread.
  std::recursive_mutex mutex;
  // Null once the call may be gone.
  grpc::ServerContextBase* context = nullptr;
};

Revocation::Revocation(Gate& gate, grpc::ServerContextBase& context, Role role,
                       std::function<bool(const grpc::Status&)> end)
    : call_(std::make_shared<Call>()) {
  if (gate.files().tokens.empty()) {
    return;
  }
  const Credentials shown = credentials_of(context);
  subscription_ = gate.listen_for_reloads([&gate, shown, role, call = call_, end = std::move(end)] {
    try {
      gate.admit(shown, role);
    } catch (const AccessError&) {
      const std::lock_guard lock(call->mutex);
      if (call->context != nullptr && !end(status_of(std::current_exception())) &&
          call->context != nullptr) {
        call->context->TryCancel();
      }
    }
  });
  const std::lock_guard lock(call_->mutex);
  gate.admit(shown, role);
  call_->context = &context;
}

Revocation::~Revocation() {
  const std::lock_guard lock(call_->mutex);
  call_->context = nullptr;
}

}  // namespace fluxo
