#pragma once

#include <cstdint>

#include "clients/formats/tables/table_layout.h"

namespace fluxo::formats {

struct Format {
  enum class Kind : std::uint8_t {
    kNative,
    kNodeLink,
    kFrr,
    kXml,
    kGml,
    kSndlib,
    kRepetitaGraph,
    kRepetitaDemands,
    kPlanar,
    kTable
  };

  Kind kind = Kind::kNative;
  // Only for a table, and none for one that is not understood without the nodes.
  std::optional<TableLayout> layout;
};

// By the content. What is of no other format counts as a table, unless it is of a kind that Fluxo
// knows and does not read. Then it throws an InputError.
Format format_of(const Reading& reading);

}  // namespace fluxo::formats
