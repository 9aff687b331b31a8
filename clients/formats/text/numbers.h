#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace fluxo::formats {

// Each parse function throws an InputError that names `field`.
double parse_number(std::string_view field, std::string_view text);
// A number in the range that volumes, capacities and costs have.
double parse_quantity(std::string_view field, std::string_view text);
std::size_t parse_count(std::string_view field, std::string_view text);

// Without white space at its ends, no-break spaces included.
std::string_view trimmed(std::string_view text);
std::string lowercase(std::string_view text);

enum class DecimalMark : std::uint8_t { kPoint, kComma };

// What a number measures. Rates are in Mbit/s, and delays in milliseconds.
enum class Measure : std::uint8_t { kPlain, kRate, kDelay };

// A factor, as a fraction so that 10k is exactly 0.01.
struct Unit {
  double times = 1;
  double over = 1;

  double operator()(double value) const { return value * times / over; }
  bool operator==(const Unit& other) const { return times * other.over == other.times * over; }
};

// Such as "G", "Mbps", "kB/s" or "us". None if it is no unit of this measure.
std::optional<Unit> unit_named(Measure measure, std::string_view name);
// The same, or a multiple of one, such as "100 Mbps".
std::optional<Unit> scaled_unit_named(Measure measure, std::string_view name);

// What the points and commas in a number say about its decimal mark.
enum class MarkEvidence : std::uint8_t { kNone, kPoint, kComma, kAmbiguous };
MarkEvidence mark_in(std::string_view text);

struct Amount {
  double value = 0;
  std::optional<Unit> unit;
};

// A number as people write it, with groups of thousands and a unit. A rate may also be a bundle, as
// in 2x100G or 100G+10G, or a SONET or SDH signal, as in OC-48. The first returns none for other
// text.
std::optional<Amount> amount_in(std::string_view text, Measure measure, DecimalMark mark);
Amount parse_amount(std::string_view field, std::string_view text, Measure measure,
                    DecimalMark mark);
// The same with a decimal point, converted, and in the range of a quantity.
double parse_measure(std::string_view field, std::string_view text, Measure measure);
// The same, but it leaves the range of a plain number to whoever can name the element.
double parse_unchecked(std::string_view field, std::string_view text, Measure measure);

}  // namespace fluxo::formats
