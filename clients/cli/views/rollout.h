#pragma once

#include <string>

#include "fluxo/v1/routing.pb.h"

namespace fluxo::cli {

// "in 3 steps", and a word on the arcs that are not safe. Empty if there is no step.
std::string rollout_text(const v1::Rollout& rollout);

// The unrouted demands of `changes`, and then its routes, with their steps if there are any.
std::string rollout_table(const v1::Routing& changes, const v1::Rollout& rollout);

// Such as "1 arc above capacity on the way (AB at 170.0%)". Requires an arc.
std::string unsafe_text(const google::protobuf::RepeatedPtrField<v1::UnsafeArc>& arcs);

// Says how many demands wait on a detour, and with `routes` where.
std::string detours_text(const google::protobuf::RepeatedPtrField<v1::Route>& detours, bool routes);

}  // namespace fluxo::cli
