#pragma once

#include <string>

#include "solver/model/policy.h"

// Each turns an option's text into its value, or throws an InputError.
namespace fluxo::cli {

double quantity(const std::string& text);
// A quantity, or one with a unit, such as 10G, in Mbit/s.
double rate(const std::string& text);
// A quantity, or one with a unit, such as 250us, in milliseconds.
double delay(const std::string& text);
// From 0 to 1.
double fraction(const std::string& text);
std::uint64_t count(const std::string& text);
std::uint32_t short_count(const std::string& text);
// 0.25, 25% or 1/4. It refuses a bare number that is most likely meant as a percentage.
double ratio(const std::string& text);
std::size_t thread_count(const std::string& text);
// From `least` to the most paths that a demand can have.
std::uint32_t path_count(const std::string& text, std::uint32_t least);
// 0 for "none" or "unlimited".
std::uint32_t segment_limit(const std::string& text);
std::string name(const std::string& text);

// 0.8, 80% or none.
PolicyUpdate::Ceiling utilization_ceiling(const std::string& text);
// The same, but it may be above capacity.
PolicyUpdate::Ceiling failure_ceiling(const std::string& text);
// A quantity, or none.
PolicyUpdate::Ceiling congestion_ceiling(const std::string& text);
// UTILIZATION:SLOPE pairs from 0 on, such as 0:1,1/3:3,90%:70; or fortz-thorup.
CongestionCurve congestion_curve(const std::string& text);

}  // namespace fluxo::cli
