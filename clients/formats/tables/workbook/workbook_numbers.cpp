#include "clients/formats/tables/workbook/workbook_numbers.h"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <chrono>
#include <cmath>

#include "clients/formats/text/numbers.h"

namespace fluxo::formats {
namespace {

using FormatSection = NumberFormat::Section;

// Excel's own limit.
constexpr std::size_t kLongestFormatCode = 255;
// The day after 9999-12-31.
constexpr double kEndOfDates = 2'958'466;
// A time of day on fewer days than this has run past midnight, and has no date.
constexpr double kMostElapsedDays = 366;

// Takes what comes before `end`, and `end` itself.
std::string_view take_through(std::string_view& code, char end) {
  const std::string_view taken = code.substr(0, code.find(end));
  code.remove_prefix(std::min(taken.size() + 1, code.size()));
  return taken;
}

// Takes one character of UTF-8.
std::string_view take_character(std::string_view& code) {
  std::size_t size = std::min<std::size_t>(1, code.size());
  while (size < code.size() && (static_cast<unsigned char>(code[size]) & 0xC0U) == 0x80U) {
    ++size;
  }
  const std::string_view taken = code.substr(0, size);
  code.remove_prefix(size);
  return taken;
}

void add_literal(FormatSection& section, std::string_view text) {
  for (const std::string_view currency : {"$", "\u20AC", "\u00A3", "\u00A5", "\uFFE5", "\u20B9"}) {
    if (trimmed(text) == currency) {
      section.currency = true;
      return;
    }
  }
  (section.digits.empty() ? section.before : section.after) += text;
}

// A condition, elapsed time, a colour, a currency or a locale.
void add_bracket(FormatSection& section, std::string_view inside) {
  const std::string lower = lowercase(inside);
  if (const std::size_t end = std::min(lower.find_first_not_of("<>="), lower.size()); end > 0) {
    section.comparison = lower.substr(0, end);
    const std::string_view bound = trimmed(inside.substr(end));
    std::from_chars(bound.data(), bound.data() + bound.size(), section.bound);
  } else if (!lower.empty() && lower.find_first_not_of("hms") == std::string::npos) {
    section.calendar += 'h';
  } else if (lower.starts_with('$') && !lower.starts_with("$-")) {
    section.currency = true;
  }
}

void add_symbol(FormatSection& section, std::string_view symbol) {
  const auto is_one_of = [lower = lowercase(symbol)](std::string_view all) {
    return all.find(lower) != std::string_view::npos;
  };
  if (is_one_of("0#?@")) {
    section.text_among_digits = section.text_among_digits || !section.after.empty();
    section.digits += symbol;
  } else if (is_one_of(".,") && section.after.empty()) {
    section.digits += symbol;
  } else if (is_one_of("ymdhs") && section.digits.find_first_of("0#?@") == std::string::npos) {
    section.calendar += lowercase(symbol);
  } else {
    section.percent = section.percent || symbol == "%";
    add_literal(section, symbol);
  }
}

FormatSection take_section(std::string_view& code) {
  constexpr std::string_view kGeneral = "general";
  FormatSection section;
  while (!code.empty()) {
    if (lowercase(code.substr(0, kGeneral.size())) == kGeneral) {
      code.remove_prefix(kGeneral.size());
      section.digits += '#';
      continue;
    }
    const std::string_view symbol = take_character(code);
    if (symbol == ";") {
      break;
    }
    if (symbol == "\"") {
      add_literal(section, take_through(code, '"'));
    } else if (symbol == "\\") {
      add_literal(section, take_character(code));
    } else if (symbol == "[") {
      add_bracket(section, take_through(code, ']'));
    } else if (symbol == "_" || symbol == "*") {
      take_character(code);
    } else if ((symbol == "E" || symbol == "e") && code.find_first_of("+-") == 0) {
      take_character(code);
      section.digits += 'E';
    } else {
      add_symbol(section, symbol);
    }
  }
  return section;
}

bool suits(const FormatSection& section, double value) {
  const char relation = value < section.bound ? '<' : '>';
  return section.comparison.empty() ||
         section.comparison.find(value == section.bound ? '=' : relation) != std::string::npos;
}

// Each comma that no digit follows divides by a thousand.
double divisor_of(const FormatSection& section) {
  double divisor = 1;
  const std::string& digits = section.digits;
  for (std::size_t at = 1; at < digits.size(); ++at) {
    const std::size_t next = digits.find_first_not_of(',', at);
    divisor *= next > at && (next == std::string::npos || digits[next] == '.') ? 1000 : 1;
  }
  return divisor;
}

bool has_letters(const FormatSection& section, std::string_view any) {
  return section.calendar.find_first_of(any) != std::string::npos;
}

bool is_clock(const FormatSection& section) {
  return has_letters(section, "hs") && !has_letters(section, "yd");
}

std::string spell_moment(const FormatSection& section, double days, Epoch epoch) {
  namespace chrono = std::chrono;
  constexpr double kSecondsADay = 86'400;
  const chrono::milliseconds time(section.digits.ends_with('0')
                                      ? std::llround(days * kSecondsADay * 1000)
                                      : std::llround(days * kSecondsADay) * 1000);
  const bool elapsed = is_clock(section) && days < kMostElapsedDays;
  const chrono::days whole = elapsed ? chrono::days(0) : chrono::floor<chrono::days>(time);
  const chrono::hh_mm_ss rest(time - whole);
  std::string clock = fmt::format("{:02}:{:02}:{:02}", rest.hours().count(), rest.minutes().count(),
                                  rest.seconds().count());
  if (rest.subseconds().count() != 0) {
    clock += fmt::format(".{:03}", rest.subseconds().count());
  }
  if (elapsed) {
    return clock;
  }
  // The 1900 epoch counts a 29 February 1900, which never was.
  const chrono::sys_days start = epoch == Epoch::k1904
                                     ? chrono::year(1904) / 1 / 1
                                     : chrono::year(1899) / 12 / (whole.count() < 60 ? 31 : 30);
  const chrono::year_month_day date(start + whole);
  return fmt::format("{:04}-{:02}-{:02}{}", static_cast<int>(date.year()),
                     static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()),
                     time != whole || has_letters(section, "hs") ? "T" + clock : "");
}

std::string spell_amount(const FormatSection& section, double value) {
  const std::string_view unit = trimmed(section.after);
  if (section.percent) {
    // The product has noise past the 15 digits that a spreadsheet keeps.
    return fmt::format("{:.15g}%", value * 100);
  }
  // In 14k for 14000, the k is no unit: it only takes back the division.
  const double divisor = divisor_of(section);
  if (divisor > 1 && (unit.empty() || (divisor == 1000 && lowercase(unit) == "k"))) {
    return fmt::format("{}", value);
  }
  std::string number = fmt::format("{}", value / divisor);
  const std::size_t zeros = section.digits.size();
  if (section.digits.find_first_not_of('0') == std::string::npos && number.size() < zeros &&
      number.find_first_not_of("0123456789") == std::string::npos) {
    number.insert(0, zeros - number.size(), '0');
  }
  return std::string(trimmed(section.before + number + section.after));
}

}  // namespace

NumberFormat::NumberFormat(std::string_view code) {
  code = code.size() > kLongestFormatCode ? "" : code;
  do {
    sections_.push_back(take_section(code));
  } while (!code.empty() && sections_.size() < 3);
}

NumberFormat NumberFormat::built_in(std::size_t id) {
  const auto within = [id](std::size_t first, std::size_t last) {
    return id >= first && id <= last;
  };
  // Those from 27 on, but for 45 to 47, are of East Asian and Thai locales.
  if (within(9, 10) || within(67, 68)) {
    return NumberFormat("0%");
  }
  if (within(5, 8) || id == 42 || id == 44) {
    return NumberFormat("$0");
  }
  if (within(18, 21) || within(32, 33) || within(45, 47) || within(75, 76) || within(78, 80)) {
    return NumberFormat("h:mm");
  }
  if (id == 22 || id == 77) {
    return NumberFormat("y-m-d h:mm");
  }
  const bool date =
      within(14, 17) || within(27, 36) || within(50, 58) || within(71, 74) || id == 81;
  return NumberFormat(date ? "y-m-d" : "");
}

// Without conditions, the later sections only dress negative numbers and zero differently.
const NumberFormat::Section& NumberFormat::section_for(double value) const {
  static const Section plain;
  const auto found =
      std::ranges::find_if(sections_, [&](const Section& one) { return suits(one, value); });
  return found == sections_.end() ? plain : *found;
}

std::string NumberFormat::spell(double value, Epoch epoch) const {
  const Section& section = section_for(value);
  if (!section.calendar.empty() && value >= 0 && value < kEndOfDates) {
    return spell_moment(section, value, epoch);
  }
  const bool plain =
      !section.calendar.empty() || section.digits.empty() || section.text_among_digits;
  return plain ? fmt::format("{}", value) : spell_amount(section, value);
}

std::string_view NumberFormat::shorten(std::string_view moment) const {
  const std::size_t middle = moment.find('T');
  if (middle == std::string_view::npos) {
    return moment;
  }
  if (is_clock(sections_.front()) && moment < "1905") {
    return moment.substr(middle + 1);
  }
  const bool midnight = moment.find_first_not_of("0:.Z", middle + 1) == std::string_view::npos;
  return midnight && !has_letters(sections_.front(), "hs") ? moment.substr(0, middle) : moment;
}

bool NumberFormat::hides_scale(double value) const {
  const Section& section = section_for(value);
  return section.calendar.empty() && trimmed(section.after).empty() && divisor_of(section) > 1;
}

}  // namespace fluxo::formats
