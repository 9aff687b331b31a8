#pragma once

#include "clients/connect/pcep/protocol/messages.h"
#include "clients/connect/pcep/protocol/objects.h"

// Both throw Malformed.
namespace fluxo::connect::pcep {

// The size of the message that the bytes begin with, or none if its header is not whole yet.
std::optional<std::size_t> message_size(ByteView bytes);

// What one whole message says, in order.
std::vector<Statement> decode(ByteView message);

}  // namespace fluxo::connect::pcep
