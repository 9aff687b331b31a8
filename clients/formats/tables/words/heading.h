#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "clients/formats/column.h"

namespace fluxo::formats {

// Which end of a link or a demand a column names.
enum class Side : std::uint8_t { kNone, kFrom, kTo, kNear, kFar, kA, kB, k0, k1, k2 };

// Which direction of its row a number is for.
enum class Way : std::uint8_t { kThere, kBack };

// What a column is about, whether or not Fluxo reads it.
enum class Topic : std::uint8_t { kNone, kNode, kLink, kDemand, kPortOrLength, kCount };

// Among headings that name nodes, those up to the first family name routers or sites. The second is
// for addresses, and for words that are not known.
inline constexpr int kSiteFamily = 3;
inline constexpr int kVaguestFamily = 5;

// What the words of a heading, or of an attribute's name, say about its column.
struct Heading {
  enum class Trust : std::uint8_t {
    kFull,
    // A word such as "flow" or "amount", which may as well number the rows or be a price.
    kWeak,
    // Such as "available bandwidth": it serves, with a warning, if no other column does.
    kLastResort,
    // Such as "lease cost" or "traffic (GB)": it is read only if the user names it.
    kNone
  };

  // Never kSource or kTarget, which depend on the other headings.
  std::optional<Column> column;
  // Whether it could be a capacity as well as a volume. Then `column` is the likelier.
  bool either_rate = false;
  Side side = Side::kNone;
  Topic topic = Topic::kNone;
  Trust trust = Trust::kFull;
  // Of two headings for one field or side, the lower family is the better: a capacity before a
  // speed, a TE metric before an IGP metric, a router before a site.
  int family = 0;
  // Its place in the ranking of plain names, if it is one of them, with or without a unit.
  std::optional<std::size_t> rank;
  std::optional<Unit> unit;
  bool round_trip = false;
  Way way = Way::kThere;
  // Whether it is the IGP's metric where another column is the cost.
  bool of_igp = false;
  // Whether the user has given it its column, which puts it before all others.
  bool named = false;
  // What it is instead, if it is not trusted or has no column: "a price". May be empty.
  std::string_view instead;

  bool could_be(Column wanted) const {
    return column == wanted || (either_rate && measure_of(wanted) == Measure::kRate);
  }
};

Heading heading_of(std::string_view name);

// For a column that the user has given a field. Only its unit still comes from its words.
Heading named_heading(std::string_view name, Column column);

}  // namespace fluxo::formats
