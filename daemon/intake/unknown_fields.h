#pragma once

#include <google/protobuf/message.h>

namespace fluxo {

// Throws an InputError if the request has a field that this release does not know. Ignoring one
// from a newer client could mean ignoring a constraint.
void refuse_unknown_fields(const google::protobuf::Message& request);

}  // namespace fluxo
