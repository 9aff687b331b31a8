#pragma once

#include <vector>

#include "fluxo/v1/change.pb.h"
#include "fluxo/v1/network.pb.h"
#include "solver/model/change.h"
#include "solver/model/network.h"

namespace fluxo::wire {

// Throws an InputError that names the element and the field.
Network from_wire(const v1::Network& message);

AddNode from_wire(const v1::Node& message);
AddArc from_wire(const v1::Arc& message);
AddDemand from_wire(const v1::Demand& message);

// Throws an InputError for a change of no kind. What the changes say is checked when they apply.
std::vector<Change> from_wire(const google::protobuf::RepeatedPtrField<v1::Change>& messages);

void to_wire(const Node& node, v1::Node& message);
void to_wire(const Network& network, const Arc& arc, v1::Arc& message);
void to_wire(const Network& network, const Demand& demand, v1::Demand& message);

}  // namespace fluxo::wire
