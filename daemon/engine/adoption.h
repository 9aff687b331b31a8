#pragma once

#include "daemon/engine/write.h"

namespace fluxo {

// Gives the state's demands the adopted routes, and returns those whose route has changed, sorted.
// Throws an InputError, and changes nothing, unless the policy allows every one of the routes now.
std::vector<DemandId> adopt_routes(const Adoption& adoption, State& state);

// Throws an InputError if the adopted routes would do harm that the present ones do not: fill an
// arc beyond its limit, at the end or on the way, lose the failure ceiling, or enter a flapping
// arc.
void refuse_harm(const State& before, const State& after, const Stopover* stopover);

// The same for an arc that they would fill beyond its limit once the named arcs are down.
void refuse_harm_once_out(const State& before, const State& after,
                          std::span<const std::string> arcs);

}  // namespace fluxo
