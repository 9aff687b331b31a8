#include "clients/formats/routers/frr_bandwidth.h"

#include <cstdint>
#include <limits>

#include <fmt/format.h>

#include "clients/formats/text/numbers.h"

namespace fluxo::formats {
namespace {

constexpr Unit kBytesPerSecond{8, 1e6};
// FRR's default is 10G in 8.4, which overflows to the first, and 10M from 8.5 on.
constexpr double kOldDefaultBytes = 176258176;
constexpr double kDefaultBytes = 1250000;

double to_digits(double value, int digits) {
  return parse_number("a bandwidth", fmt::format("{:.{}e}", value, digits - 1));
}

// The roundest rate, in Mbit/s or in bytes/s, that gives the same float.
std::optional<double> round_rate(double bytes) {
  const auto sent = static_cast<float>(bytes);
  for (int digits = 1; digits <= std::numeric_limits<float>::digits10; ++digits) {
    if (const double rate = to_digits(kBytesPerSecond(bytes), digits);
        static_cast<float>(rate / kBytesPerSecond(1)) == sent) {
      return rate;
    }
    if (const double rounded = to_digits(bytes, digits); static_cast<float>(rounded) == sent) {
      return kBytesPerSecond(rounded);
    }
  }
  return std::nullopt;
}

// Without max-bw, FRR turns the interface's `bandwidth` into bit/s in 32 bits.
std::optional<double> speed_that_wraps_to(double bytes) {
  constexpr std::uint32_t kGigabit = 1000;
  constexpr std::uint32_t kFirstToWrap = 5 * kGigabit;
  constexpr std::uint32_t kFastest = 1600 * kGigabit;
  for (std::uint32_t speed = kFirstToWrap; speed <= kFastest; speed += kGigabit) {
    const auto wrapped = static_cast<std::uint32_t>(std::uint64_t{speed} * 1'000'000) / 8;
    if (static_cast<float>(wrapped) == static_cast<float>(bytes)) {
      return speed;
    }
  }
  return std::nullopt;
}

}  // namespace

double capacity_of(double bytes_per_second) {
  return round_rate(bytes_per_second).value_or(kBytesPerSecond(bytes_per_second));
}

Bandwidth frr_bandwidth(double bytes_per_second) {
  if (bytes_per_second == kOldDefaultBytes || bytes_per_second == kDefaultBytes) {
    return {};
  }
  const double printed = kBytesPerSecond(bytes_per_second);
  if (const std::optional<double> speed = speed_that_wraps_to(bytes_per_second)) {
    return {printed, speed};
  }
  return {.capacity = capacity_of(bytes_per_second)};
}

}  // namespace fluxo::formats
