#pragma once

#include <set>
#include <string>
#include <vector>

#include "clients/formats/reading.h"

namespace fluxo::formats {

struct Matrix {
  // Empty if the file names none.
  std::string time;
  // Only demands.
  v1::Network traffic;
  // As the file spells it, if `time` has been spelt anew.
  std::string stated_time;
};

using Series = std::vector<Matrix>;

// If all times are dates, spells them as 2004-03-01T00:05:00Z and sorts the series by them. If all
// are times of day, spells them as 08:00. Any others are labels, and stay as they are. Throws an
// InputError if day and month cannot be told apart, or two matrices turn out to have one time.
void settle_times(const Reading& reading, Series& series);

// The one with the most volume. The series is not empty.
const Matrix& busiest(const Series& series);

// Finds periods by their names. If those are dates, or rising times of day, any other time also
// stands for the period in which it falls. The last period is as long as the one before it.
class Calendar {
 public:
  Calendar(std::vector<std::string> names, std::optional<DateOrder> order);

  // The places of the first period, and of the one after the last, that have a part of this span. A
  // date alone is the whole day, and a time without a zone is in that of the periods. Throws an
  // InputError that names `start` or `end`.
  std::pair<std::size_t, std::size_t> between(const std::string& start,
                                              const std::string& end) const;
  // Whether the periods name a zone, and this time does not.
  bool lacks_zone(const std::string& text) const;

 private:
  // The first second that the text stands for, and the last.
  std::pair<std::int64_t, std::int64_t> seconds_of(const char* field,
                                                   const std::string& text) const;

  std::vector<std::string> names_;
  std::optional<DateOrder> order_;
  // Whether the names are dates, or times of day. Otherwise each period counts as one second.
  bool dated_ = false;
  bool timed_ = false;
  // Whether the names are other dates with the month first, and no order was given.
  bool ambiguous_ = false;
  // Those that the names state, in seconds ahead of UTC.
  std::set<std::int64_t> zones_;
  // When each period begins, and when the last one ends.
  std::vector<std::int64_t> starts_;
};

}  // namespace fluxo::formats
