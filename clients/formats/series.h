#pragma once

#include <string>
#include <vector>

#include "clients/formats/reading.h"

namespace fluxo::formats {

struct Matrix {
  // Empty if the file names none.
  std::string time;
  // Only demands.
  v1::Network traffic;
};

using Series = std::vector<Matrix>;

// If all times are dates, spells them as 2004-03-01T00:05:00Z and sorts the series by them. If all
// are times of day, spells them as 08:00. Any others are labels, and stay as they are. Throws an
// InputError if day and month cannot be told apart, or two matrices turn out to have one time.
void settle_times(const Reading& reading, Series& series);

}  // namespace fluxo::formats
