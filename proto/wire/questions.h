#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "fluxo/v1/service.pb.h"
#include "proto/wire/parts.h"
#include "solver/analysis/compare.h"
#include "solver/analysis/explanation.h"
#include "solver/analysis/failures.h"
#include "solver/analysis/headroom.h"
#include "solver/analysis/what_if.h"

namespace fluxo::wire {

// The questions and their answers. Each from_wire throws an InputError for a malformed request.

Scenario from_wire(const v1::WhatIfRequest& request);
Parts<v1::WhatIfResponse> what_if_parts(const std::shared_ptr<const WhatIf>& what_if,
                                        std::uint64_t revision, bool include_routes);

// So many of the unrouted demands are `excused`.
Harm harm_of(const v1::Summary& summary, std::uint32_t excused = 0);
SweepScope from_wire(const v1::SweepFailuresRequest& request);
Parts<v1::SweepFailuresResponse> sweep_parts(const std::shared_ptr<const FailureSweep>& sweep,
                                             std::uint64_t revision);

Upgrades from_wire(const v1::GetHeadroomRequest& request);
Parts<v1::GetHeadroomResponse> headroom_parts(const std::shared_ptr<const Headroom>& headroom,
                                              std::uint64_t revision);

v1::Comparison to_wire(const Comparison& comparison, std::uint64_t revision);

v1::Explanation to_wire(const Explanation& explanation, std::uint64_t revision);
v1::ComputePathResponse to_wire(const PathAnswer& answer, std::uint64_t revision);

}  // namespace fluxo::wire
