#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace fluxo::formats {

// The day that a workbook counts its dates from.
enum class Epoch : std::uint8_t { k1900, k1904 };

// What a cell's number format (ECMA-376, part 1, 18.8.31) adds to the meaning of its number: that
// it is a date, or has a unit or leading zeros. Rounding, grouping and currencies are left out.
class NumberFormat {
 public:
  explicit NumberFormat(std::string_view code = "");
  // One that a workbook need not spell out.
  static NumberFormat built_in(std::size_t id);

  // Such as 2.5, 10 Gbps, 007, 70% or 2026-03-01T08:00:00.
  std::string spell(double value, Epoch epoch) const;
  // For a date that is stored as ISO text, without the half that is only there to fill it up.
  std::string_view shorten(std::string_view moment) const;
  // Whether it shows thousands or millions, and no unit that says so.
  bool hides_scale(double value) const;
  bool shows_currency(double value) const { return section_for(value).currency; }

  // One of the parts between semicolons.
  struct Section {
    // Such as >= and 1000.
    std::string comparison;
    double bound = 0;
    std::string before;
    std::string after;
    // The placeholders, points and commas.
    std::string digits;
    bool text_among_digits = false;
    bool percent = false;
    bool currency = false;
    // The letters for parts of a date or a time, in lower case.
    std::string calendar;
  };

 private:
  const Section& section_for(double value) const;

  std::vector<Section> sections_;
};

}  // namespace fluxo::formats
