#pragma once

#include <vector>

#include "solver/model/routing.h"

// Slow and obvious answers, worked out from the elements alone, to check the solver against.
namespace fluxo::testing {

inline Path copy_of(PathView path) {
  return {path.begin(), path.end()};
}

// Every simple path of the demand over usable arcs.
std::vector<Path> all_paths(const Network& network, const Demand& demand);
// Those that may be a backup for this one.
std::vector<Path> backups_of(const Network& network, const Demand& demand, const Path& primary);
// Those that it may take, by its constraints and the drain rule.
std::vector<Path> allowed_paths(const Network& network, const Demand& demand);

// The figures of every routing that gives each demand with a path one of its allowed paths. A
// demand that may split also takes each two of them, in shares of whole quarters.
std::vector<Figures> all_routings(const Network& network, const Policy& policy = {});

// Adds a test failure unless the summary is that of the best of these routings, with a true bound.
void expect_best(const Policy& policy, const Summary& found, const std::vector<Figures>& routings);

double value_under(const Policy& policy, const Figures& figures);
Figures best_under(const Policy& policy, const std::vector<Figures>& routings);

// Adds a test failure unless every route is allowed, only demands with no path are unrouted
// unless they are shed, backups and pins are as asked or reported, and the figures follow from the
// routes.
void expect_valid(const Network& network, const Routing& routing, const Figures& figures,
                  const CongestionCurve& curve = {});
// The same for a network that is too large to list its paths: each route need only be a path.
void expect_true_figures(const Network& network, const Routing& routing, const Figures& figures,
                         const CongestionCurve& curve = {});

}  // namespace fluxo::testing
