#pragma once

#include <string>

#include "fluxo/v1/routing.pb.h"

namespace fluxo::cli {

// "in 3 steps", and a word on the arcs that are not safe. Empty if there is no step.
std::string rollout_text(const v1::Rollout& rollout);

// The unrouted demands of `changes`, and then its routes, with their steps if there are any.
std::string rollout_table(const v1::Routing& changes, const v1::Rollout& rollout);

}  // namespace fluxo::cli
