#pragma once

#include "fluxo/v1/policy.pb.h"
#include "solver/model/policy.h"

namespace fluxo::wire {

// Both throw an InputError for a value that is not allowed.
PolicyUpdate from_wire(const v1::PolicyUpdate& message);
Policy from_wire(const v1::Policy& message);

v1::Policy to_wire(const Policy& policy);
v1::PolicyUpdate to_wire(const PolicyUpdate& update);

}  // namespace fluxo::wire
