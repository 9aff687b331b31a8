#pragma once

#include <optional>
#include <span>
#include <string>

#include "clients/formats/reading.h"
#include "clients/formats/tables/words/heading.h"

namespace fluxo::formats {

// Which of several columns, or attributes, holds a field. Both count among the headings.
struct Verdict {
  std::optional<std::size_t> best;
  // Another that could hold it as well.
  std::optional<std::size_t> rival;
  // Whether nothing speaks for the best against its rival.
  bool tie = false;
  // Whether a tie is an error. If not, neither is used.
  bool needed = false;
};

Verdict rank_for(Column column, std::span<const Heading* const> headings);

// The headings that are the IGP's metric because another is the cost: one, or one for each way.
// None if that is in doubt.
std::vector<std::size_t> igp_metrics_among(std::span<const Heading* const> headings);

// As a user would type it: --column "volume=Peak traffic".
std::string column_flag(const Reading& reading, Column column, std::string_view heading);

struct Contender {
  // In a sentence, and in a flag.
  std::string called;
  std::string handle;
};

// For a verdict with a rival: what was chosen, or that nothing can be, and the flag that settles
// it.
std::string doubt_between(const Reading& reading, Column column, bool tie, const Contender& best,
                          const Contender& rival);

}  // namespace fluxo::formats
