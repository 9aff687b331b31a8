#include "clients/formats/text/numbers.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>

#include "solver/model/limits.h"

namespace fluxo::formats {
namespace {

template <class Number>
Number parse(std::string_view field, std::string_view text, std::string_view kind) {
  const std::string_view digits = text.starts_with('+') ? text.substr(1) : text;
  Number value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (error == std::errc::result_out_of_range) {
    throw InputError(fmt::format("{} is out of range: {}", field, quote(text)));
  }
  if (error != std::errc() || end != digits.data() + digits.size()) {
    throw InputError(fmt::format("{} must be {}, not {}", field, kind, quote(text)));
  }
  return value;
}

constexpr std::array<std::string_view, 6> kSpaces{" ", "\t", "\r", "\n", "\u00A0", "\u202F"};

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

std::optional<Unit> rate_unit(std::string_view name) {
  const std::string lower = lowercase(name);
  constexpr std::string_view kPrefixes = "kmgt";
  constexpr std::array<Unit, 5> kUnits{{{1, 1e6}, {1, 1e3}, {1, 1}, {1e3, 1}, {1e6, 1}}};
  const std::size_t size = lower.empty() ? 0 : kPrefixes.find(lower.front()) + 1;
  const std::size_t start = size > 0 ? 1 : 0;
  Unit unit = kUnits.at(size);
  const std::string_view typed = name.substr(start);
  if (typed == "Bps" || typed == "B/s" || lower.substr(start) == "byte/s" ||
      lower.substr(start) == "bytes/s") {
    unit.times *= 8;
    return unit;
  }
  constexpr std::array<std::string_view, 8> kBits{"bps", "b/s",  "bit/s", "bits/s",
                                                  "bit", "bits", "bitps", "bitpersec"};
  const bool short_form =
      size > 0 && (typed.empty() || typed == "b" || typed == "E" || typed == "bE");
  return short_form || std::ranges::count(kBits, lower.substr(start)) > 0 ? std::optional(unit)
                                                                          : std::nullopt;
}

std::optional<Unit> delay_unit(std::string_view name) {
  constexpr std::array<std::pair<std::string_view, Unit>, 8> kUnits{{{"ms", {}},
                                                                     {"msec", {}},
                                                                     {"s", {1e3, 1}},
                                                                     {"sec", {1e3, 1}},
                                                                     {"us", {1, 1e3}},
                                                                     {"usec", {1, 1e3}},
                                                                     {"\u00B5s", {1, 1e3}},
                                                                     {"\u03BCs", {1, 1e3}}}};
  const auto* found =
      std::ranges::find(kUnits, lowercase(name), &std::pair<std::string_view, Unit>::first);
  return found == kUnits.end() ? std::nullopt : std::optional(found->second);
}

// The number and what follows it.
std::pair<std::string_view, std::string_view> split_unit(std::string_view text) {
  const std::size_t end = text.find_last_of("0123456789.") + 1;
  return {trimmed(text.substr(0, end)), trimmed(text.substr(end))};
}

// With a decimal point and no groups. None if the groups are not of three digits.
std::optional<std::string> plain_digits(std::string_view text, DecimalMark mark) {
  constexpr std::string_view kMinus = "\u2212";
  std::string digits = text.starts_with(kMinus) ? "-" : "";
  text.remove_prefix(digits.empty() ? 0 : kMinus.size());
  const char decimal = mark == DecimalMark::kPoint ? '.' : ',';
  const std::size_t whole =
      std::min(text.find_first_of(std::string{decimal, 'e', 'E'}), text.size());
  const std::array<std::string_view, 6> separators{
      decimal == '.' ? "," : ".", " ", "'", "\u00A0", "\u202F", "\u2019"};
  std::size_t run = 0;
  bool grouped = false;
  for (std::string_view rest = text.substr(0, whole); !rest.empty();) {
    const auto* separator = std::ranges::find_if(
        separators, [&](std::string_view one) { return rest.starts_with(one); });
    if (separator == separators.end()) {
      run += is_digit(rest.front()) ? 1U : 0U;
      digits += rest.front();
      rest.remove_prefix(1);
    } else if (grouped ? run != 3 : run == 0 || run > 3 || digits == "0") {
      return std::nullopt;
    } else {
      grouped = true;
      run = 0;
      rest.remove_prefix(separator->size());
    }
  }
  const std::string_view fraction = text.substr(whole);
  if ((grouped && run != 3) || fraction.find(separators.front()) != std::string_view::npos) {
    return std::nullopt;
  }
  std::ranges::replace_copy(fraction, std::back_inserter(digits), decimal, '.');
  return digits;
}

}  // namespace

double parse_number(std::string_view field, std::string_view text) {
  return parse<double>(field, text, "a number such as 1234.5");
}

double parse_quantity(std::string_view field, std::string_view text) {
  return checked_quantity(field, parse_number(field, text));
}

std::size_t parse_count(std::string_view field, std::string_view text) {
  return parse<std::size_t>(field, text, "a whole number");
}

std::string_view trimmed(std::string_view text) {
  const auto plain = [](char c) { return c > ' ' && c <= '~'; };
  if (text.empty() || (plain(text.front()) && plain(text.back()))) {
    return text;
  }
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view space : kSpaces) {
      text.remove_prefix(text.starts_with(space) ? space.size() : 0);
      text.remove_suffix(text.ends_with(space) ? space.size() : 0);
    }
  }
  return text;
}

std::string lowercase(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  }
  return result;
}

std::optional<Unit> unit_named(Measure measure, std::string_view name) {
  if (measure == Measure::kPlain) {
    return std::nullopt;
  }
  return measure == Measure::kRate ? rate_unit(name) : delay_unit(name);
}

MarkEvidence mark_in(std::string_view text) {
  if (text.find_first_of(".,") == std::string_view::npos) {
    return MarkEvidence::kNone;
  }
  const std::string_view number = split_unit(text).first;
  const auto reads = [&](DecimalMark mark) {
    const std::optional<std::string> digits = plain_digits(number, mark);
    return digits && std::ranges::count(*digits, '.') <= 1;
  };
  const bool point = reads(DecimalMark::kPoint);
  if (point == reads(DecimalMark::kComma)) {
    return point && number.find_first_of(".,") != std::string_view::npos ? MarkEvidence::kAmbiguous
                                                                         : MarkEvidence::kNone;
  }
  return point ? MarkEvidence::kPoint : MarkEvidence::kComma;
}

Amount parse_amount(std::string_view field, std::string_view text, Measure measure,
                    DecimalMark mark) {
  if (std::ranges::all_of(text, is_digit)) {
    return {parse_number(field, text)};
  }
  const auto [number, suffix] = split_unit(text);
  const std::optional<std::string> digits = plain_digits(number, mark);
  if (!digits || digits->empty()) {
    throw InputError(fmt::format("{} must be a number such as 1234{}5, not {}", field,
                                 mark == DecimalMark::kPoint ? '.' : ',', quote(text)));
  }
  const Amount amount{parse_number(field, *digits), unit_named(measure, suffix)};
  if (!suffix.empty() && !amount.unit) {
    constexpr std::array kHints{"it takes none", "write 10G, 400 Mbps or 5 MB/s",
                                "write ms, us or s"};
    throw InputError(fmt::format("{} has the unknown unit {}; {}", field, quote(suffix),
                                 kHints.at(static_cast<std::size_t>(measure))));
  }
  return amount;
}

double parse_measure(std::string_view field, std::string_view text, Measure measure) {
  text = trimmed(text);
  if (mark_in(text) == MarkEvidence::kAmbiguous && text.find(',') != std::string_view::npos) {
    throw InputError(fmt::format(
        "{} is {}, which could have a decimal comma; write it with no comma", field, quote(text)));
  }
  const auto [value, unit] = parse_amount(field, text, measure, DecimalMark::kPoint);
  return checked_quantity(field, unit.value_or(Unit())(value));
}

double parse_unchecked(std::string_view field, std::string_view text, Measure measure) {
  const auto [number, unit] = split_unit(text);
  const bool plain = number.empty() || (unit.empty() && text.find(',') == std::string_view::npos);
  return plain || measure == Measure::kPlain ? parse_number(field, text)
                                             : parse_measure(field, text, measure);
}

}  // namespace fluxo::formats
