#pragma once

#include "clients/connect/pcep/protocol/messages.h"
#include "clients/connect/pcep/protocol/objects.h"

namespace fluxo::connect::pcep {

// Of the objects of one request or report.
Attributes attributes_in(Objects objects);

// From the standard association, or from Cisco's vendor object.
std::optional<std::uint32_t> color_in(Objects objects);

}  // namespace fluxo::connect::pcep
