#include "clients/formats/series.h"

#include <algorithm>
#include <array>
#include <chrono>
#include <ctime>
#include <set>
#include <span>

#include <fmt/chrono.h>

#include "clients/formats/text/numbers.h"

namespace fluxo::formats {
namespace {

using Seconds = std::chrono::sys_seconds;

constexpr std::int64_t kDaySeconds = 86'400;

// What is left of `text` after the first of the formats that reads its start and that `suits`
// accepts. Null if none does.
template <class Suits>
const char* read_first(const char* text, std::span<const char* const> formats, std::tm& time,
                       Suits suits) {
  for (const char* format : formats) {
    time = {};
    if (const char* rest = strptime(text, format, &time); rest != nullptr && suits(rest)) {
      return rest;
    }
  }
  return nullptr;
}

struct TimeOfDay {
  // From midnight in UTC, if it names a zone.
  std::chrono::seconds time{};
  // In seconds ahead of UTC.
  std::optional<std::int64_t> zone;
};

// It must be all of the text.
std::optional<TimeOfDay> read_clock(const char* text, bool compact) {
  constexpr std::array kClocks{"%I:%M:%S %p", "%I:%M %p", "%H:%M:%S", "%H:%M", "%H%M%S", "%H%M"};
  std::tm time{};
  std::tm zone{};
  bool zoned = false;
  const auto ends_well = [&](std::string_view rest) {
    if (rest.starts_with(".0")) {
      rest.remove_prefix(std::min(rest.find_first_not_of('0', 1), rest.size()));
    }
    const std::string tail(trimmed(rest));
    zone = {};
    zoned = !tail.empty();
    const char* end =
        zoned && tail != "UTC" && tail != "GMT" ? strptime(tail.c_str(), "%z", &zone) : "";
    return end != nullptr && *end == '\0';
  };
  // strptime would read 0005 as 00:0:5.
  const std::size_t digits = std::string_view(text).find_first_not_of("0123456789");
  const bool six = std::min(digits, std::string_view(text).size()) == 6;
  const std::span all(kClocks);
  if (read_first(text, all.first(4), time, ends_well) == nullptr &&
      (!compact || read_first(text, all.subspan(six ? 4 : 5, 1), time, ends_well) == nullptr)) {
    return std::nullopt;
  }
  return TimeOfDay{
      std::chrono::seconds(3600 * time.tm_hour + 60 * time.tm_min + time.tm_sec - zone.tm_gmtoff),
      zoned ? std::optional<std::int64_t>(zone.tm_gmtoff) : std::nullopt};
}

struct Moment {
  Seconds time;
  std::optional<std::int64_t> zone;
};

std::optional<Moment> read_moment(const std::string& text, DateOrder order) {
  constexpr std::array kPlain{"%Y-%m-%d", "%Y/%m/%d",  "%Y.%m.%d", "%d.%m.%Y",
                              "%d.%m.%y", "%d %b %Y",  "%d-%b-%Y", "%d-%b-%y",
                              "%d %b %y", "%b %d, %Y", "%b %d %Y", "%a, %d %b %Y"};
  constexpr std::array kDayFirst{"%d/%m/%Y", "%d/%m/%y", "%d-%m-%Y"};
  constexpr std::array kMonthFirst{"%m/%d/%Y", "%m/%d/%y", "%m-%d-%Y"};
  constexpr std::array kCompact{"%Y%m%d"};
  std::tm time{};
  std::optional<Moment> moment;
  const auto suits = [&](std::string_view rest) {
    const std::chrono::year_month_day date{
        std::chrono::year(1900 + time.tm_year),
        std::chrono::month(static_cast<unsigned>(time.tm_mon + 1)),
        std::chrono::day(static_cast<unsigned>(time.tm_mday))};
    const std::size_t start = rest.find_first_not_of(" T-,_");
    if (time.tm_year < 0 || !date.ok()) {
      return false;
    }
    if (rest.empty()) {
      moment = {std::chrono::sys_days(date)};
    } else if (start != 0 && start != std::string_view::npos) {
      if (const auto clock = read_clock(std::string(rest.substr(start)).c_str(), true)) {
        moment = {std::chrono::sys_days(date) + clock->time, clock->zone};
      }
    }
    return moment.has_value();
  };
  const bool eight_digits = std::min(text.find_first_not_of("0123456789"), text.size()) == 8;
  if (eight_digits) {
    read_first(text.c_str(), kCompact, time, suits);
  } else if (read_first(text.c_str(), kPlain, time, suits) == nullptr) {
    read_first(text.c_str(), order == DateOrder::kDayFirst ? kDayFirst : kMonthFirst, time, suits);
  }
  return moment;
}

// Empty unless all are dates.
std::vector<std::string> as_dates(const Series& series, DateOrder order, bool& zoned) {
  std::vector<std::string> dates;
  for (const Matrix& matrix : series) {
    const std::optional<Moment> moment = read_moment(matrix.time, order);
    if (!moment) {
      return {};
    }
    zoned = zoned && moment->zone;
    dates.push_back(
        fmt::format("{:%Y-%m-%dT%H:%M:%SZ}", fmt::gmtime(moment->time.time_since_epoch().count())));
  }
  return dates;
}

std::vector<std::string> dates_of(const Reading& reading, const Series& series) {
  bool zoned = true;
  const std::optional<DateOrder> order = reading.settings.date_order;
  std::vector<std::string> dates = as_dates(series, order.value_or(DateOrder::kDayFirst), zoned);
  const std::vector<std::string> others =
      order ? dates : as_dates(series, DateOrder::kMonthFirst, zoned);
  if (!dates.empty() && !others.empty() && dates != others) {
    const auto doubtful = std::ranges::mismatch(dates, others).in1 - dates.begin();
    throw reading.error(
        fmt::format("time: {} could have the day or the month first; settle it with --date-order "
                    "day-first or --date-order month-first",
                    quote(series[static_cast<std::size_t>(doubtful)].time)));
  }
  if (dates.empty() != others.empty()) {
    reading.note(fmt::format("its dates have the {} first", dates.empty() ? "month" : "day"));
  }
  if (!zoned && !(dates.empty() && others.empty())) {
    reading.note("its times name no zone, and are taken as UTC");
  }
  return dates.empty() ? others : dates;
}

// Empty unless all are times of day.
std::vector<std::string> clocks_of(const Series& series) {
  std::vector<std::string> clocks;
  for (const Matrix& matrix : series) {
    const std::optional<TimeOfDay> clock = read_clock(matrix.time.c_str(), false);
    if (!clock || clock->zone) {
      return {};
    }
    const auto seconds = clock->time.count();
    clocks.push_back(fmt::format("{:02}:{:02}", seconds / 3600, seconds / 60 % 60) +
                     (seconds % 60 > 0 ? fmt::format(":{:02}", seconds % 60) : ""));
  }
  return clocks;
}

std::optional<std::int64_t> seconds_in(const std::string& text, bool dated, DateOrder order) {
  if (dated) {
    const std::optional<Moment> moment = read_moment(text, order);
    return moment ? std::optional(moment->time.time_since_epoch().count()) : std::nullopt;
  }
  const std::optional<TimeOfDay> clock = read_clock(text.c_str(), false);
  return clock ? std::optional(clock->time.count()) : std::nullopt;
}

// Empty unless all are such times, and they rise.
std::vector<std::int64_t> rising_seconds(const std::vector<std::string>& names, bool dated,
                                         DateOrder order) {
  std::vector<std::int64_t> all;
  for (const std::string& name : names) {
    const std::optional<std::int64_t> seconds = seconds_in(name, dated, order);
    if (!seconds || (!all.empty() && *seconds <= all.back())) {
      return {};
    }
    all.push_back(*seconds);
  }
  return all;
}

// The same for either order of day and month.
std::optional<std::int64_t> zone_of(const std::string& text) {
  for (const DateOrder order : {DateOrder::kDayFirst, DateOrder::kMonthFirst}) {
    if (const std::optional<Moment> moment = read_moment(text, order)) {
      return moment->zone;
    }
  }
  return std::nullopt;
}

}  // namespace

const Matrix& busiest(const Series& series) {
  return *std::ranges::max_element(series, {}, [](const Matrix& matrix) {
    double total = 0;
    for (const v1::Demand& demand : matrix.traffic.demands()) {
      total += demand.volume();
    }
    return total;
  });
}

Calendar::Calendar(std::vector<std::string> names, std::optional<DateOrder> order)
    : names_(std::move(names)),
      order_(order),
      starts_(rising_seconds(names_, true, order.value_or(DateOrder::kDayFirst))) {
  if (!order) {
    std::vector<std::int64_t> month_first = rising_seconds(names_, true, DateOrder::kMonthFirst);
    if (starts_.empty()) {
      starts_ = std::move(month_first);
    } else {
      ambiguous_ = !month_first.empty() && month_first != starts_;
    }
  }
  dated_ = !starts_.empty();
  for (const std::string& name : names_) {
    if (const std::optional<std::int64_t> zone = dated_ ? zone_of(name) : std::nullopt) {
      zones_.insert(*zone);
    }
  }
  starts_ = dated_ ? starts_ : rising_seconds(names_, false, {});
  timed_ = !starts_.empty();
  while (starts_.size() < names_.size()) {
    starts_.push_back(std::ssize(starts_));
  }
  const std::size_t count = starts_.size();
  starts_.push_back(starts_.back() +
                    (count > 1 ? starts_[count - 1] - starts_[count - 2] : kDaySeconds));
}

std::pair<std::int64_t, std::int64_t> Calendar::seconds_of(const char* field,
                                                           const std::string& text) const {
  const bool whole_day = dated_ && text.find(':') == std::string::npos;
  const auto span_from = [&](std::int64_t first) {
    return std::pair(first,
                     whole_day && first % kDaySeconds == 0 ? first + kDaySeconds - 1 : first);
  };
  if (const auto named = std::ranges::find(names_, text); named != names_.end()) {
    return span_from(starts_[static_cast<std::size_t>(named - names_.begin())]);
  }
  const auto read = [&](DateOrder order) {
    return timed_ ? seconds_in(text, dated_, order_.value_or(order)) : std::nullopt;
  };
  const std::optional<std::int64_t> day_first = read(DateOrder::kDayFirst);
  const std::optional<std::int64_t> month_first = read(DateOrder::kMonthFirst);
  if (!day_first && !month_first) {
    throw InputError(
        timed_ ? fmt::format("{}: {} is no period's name, and cannot be read as a time such as {}",
                             field, quote(text), dated_ ? "2027-03-02 01:30 +01:00" : "01:30")
               : fmt::format("{}: there is no period {}; the periods run from {} to {}", field,
                             quote(text), quote(names_.front()), quote(names_.back())));
  }
  if (ambiguous_ || (day_first && month_first && day_first != month_first)) {
    throw InputError(
        fmt::format("{}: {} could have the day or the month first; settle it with --date-order "
                    "day-first or --date-order month-first",
                    field, ambiguous_ ? "the periods' names" : quote(text)));
  }
  const auto [first, last] = span_from(day_first ? *day_first : month_first.value());
  if (!lacks_zone(text)) {
    return {first, last};
  }
  if (zones_.size() > 1) {
    throw InputError(fmt::format(
        "{}: {} names no zone, and the periods name several; give a time and a zone, as in "
        "2027-03-02 01:30 +01:00",
        field, quote(text)));
  }
  return {first - *zones_.begin(), last - *zones_.begin()};
}

bool Calendar::lacks_zone(const std::string& text) const {
  return !zones_.empty() && !zone_of(text);
}

std::pair<std::size_t, std::size_t> Calendar::between(const std::string& start,
                                                      const std::string& end) const {
  const std::int64_t first = seconds_of("start", start).first;
  const std::int64_t last = seconds_of("end", end).second;
  if (last < first) {
    throw InputError(
        fmt::format("end {} comes before start {}{}", quote(end), quote(start),
                    timed_ && !dated_ ? "; give a row for each side of midnight" : ""));
  }
  const auto begun_by = [&](std::int64_t second) {
    return static_cast<std::size_t>(std::ranges::upper_bound(starts_, second) - starts_.begin());
  };
  const std::size_t after = std::min(begun_by(last), names_.size());
  return {std::min(after, std::max<std::size_t>(begun_by(first), 1) - 1), after};
}

void settle_times(const Reading& reading, Series& series) {
  if (series.front().time.empty()) {
    return;
  }
  const std::vector<std::string> dates = dates_of(reading, series);
  const std::vector<std::string> times = dates.empty() ? clocks_of(series) : dates;
  if (times.empty()) {
    reading.note("its times are not all dates, so its matrices keep their order");
  }
  std::set<std::string_view> seen;
  for (std::size_t i = 0; i < times.size(); ++i) {
    if (!seen.insert(times[i]).second) {
      throw reading.error(
          fmt::format("time: {} is another spelling of an earlier time", quote(series[i].time)));
    }
    Matrix& matrix = series[i];
    matrix.stated_time = matrix.stated_time.empty() ? matrix.time : matrix.stated_time;
    matrix.time = times[i];
  }
  if (!dates.empty()) {
    std::ranges::sort(series, {}, &Matrix::time);
  }
}

}  // namespace fluxo::formats
