#pragma once

#include <memory>
#include <string>

#include "solver/model/change.h"
#include "solver/model/elements.h"
#include "solver/model/policy.h"

namespace fluxo {

// Null if no constraint is left, and `old` itself if none differs. Throws an InputError for a value
// that is not allowed.
std::shared_ptr<const Constraints> updated(const std::shared_ptr<const Constraints>& old,
                                           const ConstraintFields& fields);

// Throws an InputError unless the elements that the demand's constraints name exist, its pin is a
// path between its ends, it avoids neither of them, and its max_paths suits them.
void check_constraints(const Nodes& nodes, const Arcs& arcs, const Demand& demand);

// The same for every demand, after elements were removed or rewired.
void check_constraints_still_hold(const Nodes& nodes, const Arcs& arcs, const Demands& demands);

inline bool needs_one_path(const Constraints& constraints) {
  return constraints.protection != Protection::kNone || !constraints.pinned_arcs.empty();
}

// How many paths the demand may take.
inline std::uint32_t paths_allowed(const Policy& policy, const Demand& demand) {
  if (demand.constraints && needs_one_path(*demand.constraints)) {
    return 1;
  }
  return demand.max_paths > 0 ? demand.max_paths : policy.max_paths;
}

// Whether some demand may take several paths. It takes a pass over the demands.
bool may_split(const Policy& policy, const Demands& demands);

// Throws an InputError if the demand asks for something that the policy's kind of route cannot
// give.
void check_suits_policy(const Policy& policy, const Demand& demand);

// Whether the backup shares nothing with the path that this protection forbids.
bool keeps_apart(const Arcs& arcs, Protection protection, PathView path, PathView backup);

// The first of the arc's tags that is to be avoided, and the first required one that it lacks. Null
// if there is none.
const std::string* avoided_tag(const Constraints& constraints, const Arc& arc);
const std::string* missing_tag(const Constraints& constraints, const Arc& arc);

// Empty for a demand with no pin.
Path pinned_path(const Arcs& arcs, const Constraints& constraints);

double delay_of(const Arcs& arcs, PathView path);

// The most that a path's delays may add up to. It allows for the rounding of that sum.
inline double delay_limit(const Constraints& constraints) {
  return constraints.max_delay_ms > 0 ? constraints.max_delay_ms * (1 + 1e-10) : kInfinity;
}

}  // namespace fluxo
