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
  // Only for a table.
  TableLayout layout;
};

// By the content alone. Throws an InputError if it is none that Fluxo reads.
Format format_of(const Document& document);

}  // namespace fluxo::formats
