#pragma once

#include <exception>

#include <grpcpp/support/status.h>

namespace fluxo {

// The canonical status for an error. One that is not the caller's fault is also logged.
grpc::Status status_of(const std::exception_ptr& error);

}  // namespace fluxo
