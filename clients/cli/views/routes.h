#pragma once

#include <string>

#include "clients/cli/views/lists.h"
#include "fluxo/v1/network.pb.h"
#include "fluxo/v1/routing.pb.h"

namespace fluxo::cli {

std::string reason_text(v1::UnroutedReason reason);
// Such as "split over 3 paths".
std::string split_text(const v1::Route& route);
// Empty if there is nothing to say.
std::string route_notes(const v1::Route& route);

// `network` gives the volumes, and the nodes along each path.
std::string routes_table(const v1::Network& network, const RouteList& routes,
                         const UnroutedList& unrouted);

}  // namespace fluxo::cli
