#pragma once

#include <optional>
#include <span>

#include "clients/formats/names.h"
#include "clients/formats/tables/survey.h"

namespace fluxo::formats {

// The two columns that say where each row starts and ends.
struct Ends {
  std::size_t first = 0;
  std::size_t second = 0;
  // None where the headings do not tell, as with "start" and "end".
  std::optional<Direction> direction;
  // Whether only their cells show them to be the ends.
  bool by_cells = false;
  // Two others that could be, such as the routers beside the sites.
  std::optional<std::pair<std::size_t, std::size_t>> rival;
};

// By the user's flags, or else by the headings. `nodes` may be null. If it is not, columns that
// hold those nodes go first.
std::optional<Ends> ends_by_headings(std::span<const Surveyed> columns, const KnownNodes* nodes);

// The only two columns that hold the known nodes, or without any, the only two that share names.
std::optional<Ends> ends_by_cells(std::span<const Surveyed> columns, const KnownNodes* nodes);

}  // namespace fluxo::formats
