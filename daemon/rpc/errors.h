#pragma once

#include <exception>

#include <google/protobuf/message.h>
#include <grpcpp/support/status.h>

namespace fluxo {

// The canonical status for an error. One that is not the caller's fault is also logged.
grpc::Status status_of(const std::exception_ptr& error);

// Throws an InputError if the request has a field that this release does not know. Ignoring one
// from a newer client could mean ignoring a constraint.
void refuse_unknown_fields(const google::protobuf::Message& request);

}  // namespace fluxo
