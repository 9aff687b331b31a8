#pragma once

#include <vector>

#include "solver/model/routing.h"

// Slow and obvious answers, worked out from the elements alone, to check the solver against.
namespace fluxo::testing {

inline Path copy_of(PathView path) {
  return {path.begin(), path.end()};
}

// Every simple path of the demand over usable arcs that crosses the fewest drained elements.
std::vector<Path> allowed_paths(const Network& network, const Demand& demand);

// The figures of every routing that gives each demand with a path one of its allowed paths.
std::vector<Figures> all_routings(const Network& network, const CongestionCurve& curve = {});

double value_under(const Policy& policy, const Figures& figures);
Figures best_under(const Policy& policy, const std::vector<Figures>& routings);

// Adds a test failure unless every route is allowed, only demands with no path are unrouted, and
// the figures follow from the routes.
void expect_valid(const Network& network, const Routing& routing, const Figures& figures,
                  const CongestionCurve& curve = {});
// The same for a network that is too large to list its paths: each route need only be a path.
void expect_true_figures(const Network& network, const Routing& routing, const Figures& figures,
                         const CongestionCurve& curve = {});

}  // namespace fluxo::testing
