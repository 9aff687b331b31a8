#include "clients/formats/text/numbers.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>

#include <fmt/format.h>

#include "solver/model/input_error.h"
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

// How many letters its prefix has, and that prefix's unit in bits a second.
std::pair<std::size_t, Unit> rate_prefix(std::string_view lower) {
  constexpr std::array<std::pair<std::string_view, Unit>, 4> kPrefixes{
      {{"kilo", {1, 1e3}}, {"mega", {1, 1}}, {"giga", {1e3, 1}}, {"tera", {1e6, 1}}}};
  for (const auto& [prefix, unit] : kPrefixes) {
    if (lower.starts_with(prefix.front())) {
      return {lower.starts_with(prefix) ? prefix.size() : 1, unit};
    }
  }
  return {0, {1, 1e6}};
}

std::optional<Unit> rate_unit(std::string_view spelt) {
  std::string name(spelt);
  std::erase_if(name, [](char c) { return c == ' ' || c == '_'; });
  const std::string lower = lowercase(name);
  auto [start, unit] = rate_prefix(lower);
  const std::string_view typed = std::string_view(name).substr(start);
  std::string_view rest = std::string_view(lower).substr(start);
  if (lower == "gig" || lower == "gige" ||
      (start == 1 && (typed.empty() || typed == "b" || typed == "E" || rest == "be"))) {
    return unit;
  }
  bool per_second = false;
  for (const std::string_view end : {"persecond", "persec", "/second", "/sec", "/s", "ps"}) {
    if (!per_second && rest.ends_with(end)) {
      rest.remove_suffix(end.size());
      per_second = true;
    }
  }
  if (per_second &&
      (rest == "byte" || rest == "bytes" || typed == "Bps" || typed == "B/s" || typed == "B/sec")) {
    unit.times *= 8;
    return unit;
  }
  const bool bits = rest == "bit" || rest == "bits" || (per_second && rest == "b") ||
                    (start == 1 && typed == "bs");
  return bits ? std::optional(unit) : std::nullopt;
}

std::optional<Unit> delay_unit(std::string_view name) {
  constexpr std::array<std::pair<std::string_view, Unit>, 9> kPrefixes{{{"", {1e3, 1}},
                                                                        {"m", {}},
                                                                        {"milli", {}},
                                                                        {"u", {1, 1e3}},
                                                                        {"micro", {1, 1e3}},
                                                                        {"\u00B5", {1, 1e3}},
                                                                        {"\u03BC", {1, 1e3}},
                                                                        {"n", {1, 1e6}},
                                                                        {"nano", {1, 1e6}}}};
  const std::string lower = lowercase(name);
  for (const auto& [prefix, unit] : kPrefixes) {
    const std::string_view rest =
        lower.starts_with(prefix) ? std::string_view(lower).substr(prefix.size()) : "";
    if (rest == "s" || rest == "sec" || rest == "secs" || rest == "second" || rest == "seconds") {
      return unit;
    }
  }
  return std::nullopt;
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

std::optional<Amount> single_amount(std::string_view text, Measure measure, DecimalMark mark) {
  const auto [number, suffix] = split_unit(text);
  const std::string digits = plain_digits(number, mark).value_or("");
  const char* last = digits.data() + digits.size();
  Amount amount{0, unit_named(measure, suffix)};
  const auto [end, error] =
      std::from_chars(digits.data() + (digits.starts_with('+') ? 1 : 0), last, amount.value);
  return error == std::errc() && end == last && (suffix.empty() || amount.unit)
             ? std::optional(amount)
             : std::nullopt;
}

std::optional<Amount> signal_rate(std::string_view text) {
  constexpr std::array<std::pair<std::string_view, Unit>, 2> kSignals{
      {{"oc", {5184, 100}}, {"stm", {15552, 100}}}};
  for (const auto& [name, unit] : kSignals) {
    if (lowercase(text.substr(0, name.size())) == name) {
      std::string_view level = text.substr(name.size());
      level.remove_prefix(level.starts_with('-') || level.starts_with(' ') ? 1 : 0);
      level.remove_suffix(level.ends_with('c') ? 1 : 0);
      if (!level.empty() && level.size() <= 3 && std::ranges::all_of(level, is_digit)) {
        return Amount{parse<double>("", level, ""), unit};
      }
    }
  }
  return std::nullopt;
}

// 2x100G or 100Gx2.
std::optional<Amount> bundle_rate(std::string_view text, DecimalMark mark) {
  for (const std::string_view sign : {"x", "X", "*", "\u00D7"}) {
    const std::size_t at = text.find(sign);
    if (at == std::string_view::npos) {
      continue;
    }
    std::string_view count = trimmed(text.substr(0, at));
    std::string_view member = trimmed(text.substr(at + sign.size()));
    if (!std::ranges::all_of(count, is_digit)) {
      std::swap(count, member);
    }
    std::optional<Amount> amount = single_amount(member, Measure::kRate, mark);
    // 0x10 is no bundle.
    if (!amount || count.empty() || count.size() > 4 || count.front() == '0' ||
        !std::ranges::all_of(count, is_digit)) {
      return std::nullopt;
    }
    amount->value *= parse<double>("", count, "");
    return amount;
  }
  const std::optional<Amount> amount = single_amount(text, Measure::kRate, mark);
  return amount ? amount : signal_rate(text);
}

// 2x100G + 10G. Each part has its unit.
std::optional<Amount> summed_rate(std::string_view text, DecimalMark mark) {
  Amount sum{0, Unit()};
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t end = std::min(text.find('+', start), text.size());
    const std::optional<Amount> part = bundle_rate(trimmed(text.substr(start, end - start)), mark);
    if (!part || !part->unit) {
      return std::nullopt;
    }
    sum.value += (*part->unit)(part->value);
    start = end + 1;
  }
  return sum;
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

std::optional<Unit> scaled_unit_named(Measure measure, std::string_view name) {
  const std::optional<Amount> multiple = single_amount(name, measure, DecimalMark::kPoint);
  return multiple && multiple->unit && multiple->value > 0
             ? Unit{multiple->value * multiple->unit->times, multiple->unit->over}
             : unit_named(measure, name);
}

MarkEvidence mark_in(std::string_view text) {
  if (text.find_first_of(".,") == std::string_view::npos) {
    return MarkEvidence::kNone;
  }
  const std::string_view number = split_unit(text).first;
  const auto reads = [&](DecimalMark mark) {
    const std::optional<std::string> digits = plain_digits(number, mark);
    return (digits && std::ranges::count(*digits, '.') <= 1) ||
           amount_in(text, Measure::kRate, mark);
  };
  const bool point = reads(DecimalMark::kPoint);
  if (point == reads(DecimalMark::kComma)) {
    return point && number.find_first_of(".,") != std::string_view::npos ? MarkEvidence::kAmbiguous
                                                                         : MarkEvidence::kNone;
  }
  return point ? MarkEvidence::kPoint : MarkEvidence::kComma;
}

std::optional<Amount> amount_in(std::string_view text, Measure measure, DecimalMark mark) {
  std::optional<Amount> amount = single_amount(text, measure, mark);
  if (amount || measure != Measure::kRate) {
    return amount;
  }
  return text.find('+') == std::string_view::npos ? bundle_rate(text, mark)
                                                  : summed_rate(text, mark);
}

Amount parse_amount(std::string_view field, std::string_view text, Measure measure,
                    DecimalMark mark) {
  if (std::ranges::all_of(text, is_digit)) {
    return {parse_number(field, text)};
  }
  if (const std::optional<Amount> amount = amount_in(text, measure, mark)) {
    return *amount;
  }
  const auto [number, suffix] = split_unit(text);
  const std::optional<std::string> digits = plain_digits(number, mark);
  if (!digits || digits->empty()) {
    throw InputError(fmt::format("{} must be a number such as 1234{}5, not {}", field,
                                 mark == DecimalMark::kPoint ? '.' : ',', quote(text)));
  }
  // This throws, unless the fault is in the unit.
  parse_number(field, *digits);
  constexpr std::array kHints{"it takes none", "write 10G, 400 Mbps or 5 MB/s",
                              "write ms, us or s"};
  throw InputError(fmt::format("{} has the unknown unit {}; {}", field, quote(suffix),
                               kHints.at(static_cast<std::size_t>(measure))));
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
