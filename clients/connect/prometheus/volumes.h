#pragma once

#include <string>
#include <vector>

#include "clients/connect/prometheus/matcher.h"
#include "clients/formats/text/numbers.h"
#include "fluxo/v1/service.pb.h"

namespace fluxo::connect::traffic {

struct LeftOut {
  Unusable::Kind kind;
  // The series, and the cause.
  std::string text;
};

// What one answer means for one network.
struct Volumes {
  // Only the volumes that differ, and nothing else. So the daemon takes it for a report, and
  // refuses it if one of the demands has been removed.
  v1::ApplyRequest report;
  v1::ApplyRequest additions;
  // How many series have given a volume.
  std::size_t used = 0;
  std::vector<LeftOut> left_out;
  // The ids of the demands that no series has given a volume, other than the routers' own.
  std::vector<std::string> unmeasured;
};

// Throws an InputError if the answer as a whole cannot be in this unit.
Volumes volumes_in(const std::vector<Series>& answer, formats::Unit unit,
                   const MatchSettings& settings, const v1::Network& network);

}  // namespace fluxo::connect::traffic
