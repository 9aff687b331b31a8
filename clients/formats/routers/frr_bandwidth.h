#pragma once

#include <optional>

namespace fluxo::formats {

// In Mbit/s.
struct Bandwidth {
  // Absent if FRR printed its value for "not configured".
  std::optional<double> capacity;
  // The speed that gives this capacity when FRR's arithmetic overflows.
  std::optional<double> wrapped_from;
};

// What was configured, in Mbit/s, from the 32-bit float that the protocols carry.
double capacity_of(double bytes_per_second);

// The same, but it knows FRR's defaults and overflows.
Bandwidth frr_bandwidth(double bytes_per_second);

}  // namespace fluxo::formats
