#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <string_view>
#include <utility>

#include "fluxo/v1/network.pb.h"
#include "fluxo/v1/planning.pb.h"
#include "solver/model/policy.h"

namespace fluxo::cli {

// The words for the values that are both printed and typed.

template <class Value>
using Named = std::pair<Value, std::string_view>;

inline constexpr std::array<Named<Objective>, 7> kObjectives{
    {{Objective::kCost, "cost"},
     {Objective::kCongestion, "congestion"},
     {Objective::kMaxUtilization, "max-utilization"},
     {Objective::kBalance, "balance"},
     {Objective::kBlend, "blend"},
     {Objective::kSteered, "steered"},
     {Objective::kWorstUtilization, "worst-utilization"}}};

inline constexpr std::array<Named<Forwarding>, 2> kForwardings{
    {{Forwarding::kPaths, "paths"}, {Forwarding::kSegments, "segments"}}};

inline constexpr std::array<Named<v1::Protection>, 5> kProtections{
    {{v1::PROTECTION_UNSPECIFIED, "none"},
     {v1::PROTECTION_LINK, "link"},
     {v1::PROTECTION_NODE, "node"},
     {v1::PROTECTION_RISK_GROUP, "risk-group"},
     {v1::PROTECTION_ALL, "all"}}};

inline constexpr std::array<Named<v1::FailureKind>, 3> kFailureKinds{
    {{v1::FAILURE_KIND_LINK, "link"},
     {v1::FAILURE_KIND_NODE, "node"},
     {v1::FAILURE_KIND_RISK_GROUP, "risk-group"}}};

template <class Value, std::size_t kCount>
std::string name_in(const std::array<Named<Value>, kCount>& choices, Value value) {
  const auto found = std::ranges::find(choices, value, &Named<Value>::first);
  return std::string(found == choices.end() ? "unknown" : found->second);
}

inline std::string name_of(Objective objective) {
  return name_in(kObjectives, objective);
}

inline std::string name_of(v1::Protection protection) {
  return name_in(kProtections, protection);
}

inline std::string name_of(v1::FailureKind kind) {
  return name_in(kFailureKinds, kind);
}

}  // namespace fluxo::cli
