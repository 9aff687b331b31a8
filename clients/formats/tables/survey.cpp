#include "clients/formats/tables/survey.h"

#include <algorithm>
#include <charconv>
#include <set>
#include <utility>

#include "clients/formats/tables/words/cells.h"
#include "clients/formats/tables/words/phrase.h"

namespace fluxo::formats {
namespace {

// Two numbers follow each other by chance, unless they are the first two.
constexpr std::size_t kLeastTellingCount = 3;
// So many rows do not count up by chance, whatever their heading says.
constexpr std::size_t kLeastSureCount = 5;
constexpr std::string_view kRowCount = "a count of the rows";
constexpr std::string_view kStrangeWords = "in words that are not understood";

// A data frame may write 1 as 1.0, and a spreadsheet as 1,00.
std::optional<std::int64_t> whole(std::string_view text) {
  constexpr std::size_t kMostZeros = 2;
  const std::size_t mark = text.find_last_not_of('0');
  if (mark != std::string_view::npos && (text[mark] == '.' || text[mark] == ',') &&
      text.size() - mark - 1 <= kMostZeros) {
    text = text.substr(0, mark);
  }
  std::int32_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(value)
                                                                  : std::nullopt;
}

bool counts_up(const Surveyed& column) {
  const std::vector<std::string_view>& cells = column.cells;
  if (cells.empty()) {
    return false;
  }
  const std::int64_t first = whole(cells.front()).value_or(0);
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (whole(cells[i]) != first + static_cast<std::int64_t>(i)) {
      return false;
    }
  }
  return first <= 1 || cells.size() >= kLeastTellingCount;
}

bool could_be_ids(const Surveyed& column) {
  return std::ranges::all_of(column.cells, [](auto cell) { return whole(cell).has_value(); }) &&
         std::set(column.cells.begin(), column.cells.end()).size() == column.cells.size();
}

bool has_rate_unit(std::string_view cell) {
  const std::optional<Amount> amount = amount_in(cell, Measure::kRate, DecimalMark::kPoint);
  return amount && amount->unit;
}

void distrust(Heading& heading, Heading::Trust trust, std::string_view instead) {
  if (trust > heading.trust) {
    heading.trust = trust;
    heading.instead = instead;
  }
}

// `leading` says that no end comes before it, which is where ids stand.
void weigh_rate(Surveyed& column, bool leading) {
  Heading& heading = column.heading;
  if (heading.trust == Heading::Trust::kWeak && mostly(column, has_rate_unit)) {
    heading.trust = Heading::Trust::kFull;
  }
  const bool weak = heading.trust == Heading::Trust::kWeak;
  const std::size_t rows = column.cells.size();
  const bool counts = !heading.unit && counts_up(column);
  const bool from_one = counts && whole(column.cells.front()) <= 1;
  // "Volume" before the ends may number the rows, but after them it is what it says.
  if (weak && leading && from_one) {
    distrust(heading, Heading::Trust::kNone, kRowCount);
  } else if (counts && rows > 1 && (leading || (from_one && (weak || !heading.rank)))) {
    distrust(heading, Heading::Trust::kLastResort, kRowCount);
  } else if (weak && leading && heading.topic == Topic::kDemand && could_be_ids(column)) {
    distrust(heading, Heading::Trust::kLastResort, "a name or a number");
  } else if (from_one && rows >= kLeastSureCount && heading.instead.empty()) {
    heading.instead = kRowCount;
  }
}

void weigh_number(Surveyed& column, bool leading) {
  Heading& heading = column.heading;
  const auto signed_as = [&](Sense sense) {
    return mostly(column, [&](auto cell) { return !is_number(cell) && Phrase(cell).has(sense); });
  };
  if (std::ranges::all_of(column.cells, &std::string_view::empty)) {
    // Its numbers may start below the sample.
    distrust(heading,
             column.cells.size() < kSampleRows ? Heading::Trust::kLastResort : heading.trust, "");
  } else if (signed_as(Sense::kMoney)) {
    distrust(heading, Heading::Trust::kNone, "a price");
  } else if (mostly(column, [](auto cell) { return cell.ends_with('%'); })) {
    distrust(heading, Heading::Trust::kNone, "a share");
  } else if (mostly(column, [](auto cell) { return !is_number(cell); })) {
    // If nothing else holds the field, the first bad cell makes the best error.
    const bool meant = heading.trust == Heading::Trust::kFull &&
                       heading.column != Column::kPriority && (heading.rank || heading.unit);
    distrust(heading, meant ? Heading::Trust::kLastResort : Heading::Trust::kNone, "text");
  } else if (measure_of(*heading.column) == Measure::kRate) {
    weigh_rate(column, leading);
  }
}

bool is_any_unit(std::string_view cell) {
  return Phrase(cell).has(Sense::kRateUnit, Sense::kDelayUnit, Sense::kOtherUnit);
}

// For a column whose heading names no field.
void judge_by_cells(Surveyed& column) {
  Heading& heading = column.heading;
  const auto says_down = [](auto cell) { return !truth_in(cell) && status_in(cell) > Status::kUp; };
  if (heading.side != Side::kNone || !heading.instead.empty()) {
    return;
  }
  const std::optional<Status> asked = status_in(column.text);
  const bool answers = is_ticked(column) ||
                       mostly(column, [](auto cell) { return !is_number(cell) && truth_in(cell); });
  if (asked && !truth_in(column.text) && answers) {
    // "In use: no", or "Decommissioned: yes".
    constexpr std::array kByStatus{Column::kStatus, Column::kDrained, Column::kDown};
    heading.column = kByStatus.at(static_cast<std::size_t>(*asked));
  } else if (mostly(column, has_rate_unit)) {
    heading = {.column = Column::kCapacity, .either_rate = true, .topic = heading.topic};
    distrust(heading, Heading::Trust::kLastResort, "");
  } else if (mostly(column, [](auto cell) {
               return cell.size() > 2 && unit_named(Measure::kRate, cell);
             })) {
    heading.column = Column::kUnit;
  } else if (std::ranges::any_of(column.cells, says_down) &&
             mostly(column, [](auto cell) { return status_in(cell).has_value(); })) {
    column.resembles = Column::kStatus;
  }
}

template <class Test>
bool always(const Surveyed& column, Test test) {
  return std::ranges::all_of(column.cells, [&](auto cell) { return cell.empty() || test(cell); });
}

void weigh_status(Surveyed& column) {
  const auto is_status = [](auto cell) { return status_in(cell).has_value(); };
  const Phrase phrase(column.text);
  // Under "enabled", 0 is no. Under "status", it may be the code for all is well.
  if (std::ranges::any_of(column.cells, is_number) &&
      (phrase.has(Sense::kStatus) || !always(column, is_status))) {
    distrust(column.heading, Heading::Trust::kNone, "in numbers that could mean anything");
    return;
  }
  if (always(column, is_status) || is_ticked(column)) {
    return;
  }
  // A "state" may be Oklahoma's OK.
  if (phrase.key() == "state") {
    column.heading.column.reset();
    judge_by_cells(column);
  } else if (std::ranges::none_of(column.cells, is_status)) {
    distrust(column.heading, Heading::Trust::kNone, kStrangeWords);
  }
}

// For the fields whose cells are words.
void weigh_words(Surveyed& column) {
  Heading& heading = column.heading;
  const auto is_truth = [](auto cell) { return truth_in(cell).has_value(); };
  // A "direction" of 1 or "no" says nothing of both ways.
  const auto is_way = [&, asks = !Phrase(column.text).has_word("direction")](auto cell) {
    return is_two_way(cell) && (asks || !is_truth(cell));
  };
  const auto is_answer = [&](auto cell) { return is_truth(cell) && !is_number(cell); };
  if ((heading.column == Column::kUnit && !mostly(column, is_any_unit)) ||
      (heading.column == Column::kDown && lowercase(column.text) != "down" &&
       !always(column, is_truth) && !is_ticked(column)) ||
      (heading.column == Column::kRiskGroups && !heading.rank && mostly(column, is_answer))) {
    heading.column.reset();
  } else if (heading.column == Column::kTwoWay && !always(column, is_way)) {
    distrust(heading, Heading::Trust::kNone, kStrangeWords);
  }
}

void weigh(Surveyed& column, bool leading) {
  if (!column.heading.column) {
    judge_by_cells(column);
  } else if (holds_numbers(*column.heading.column)) {
    weigh_number(column, leading);
  } else if (column.heading.column == Column::kStatus) {
    weigh_status(column);
  } else {
    weigh_words(column);
  }
}

void apply_choice(const ColumnChoice& choice, std::optional<std::size_t> place,
                  std::vector<Surveyed>& columns) {
  for (Surveyed& column : columns) {
    if (column.heading.could_be(choice.column) && !column.named()) {
      const Column other = choice.column == Column::kVolume ? Column::kCapacity : Column::kVolume;
      const bool stays_a_rate = std::exchange(column.heading.either_rate, false) && !place;
      column.heading.column = stays_a_rate ? std::optional(other) : std::nullopt;
    }
    column.heading.of_igp = column.heading.of_igp && choice.column != Column::kIgpMetric;
    column.resembles = column.resembles == choice.column ? std::nullopt : column.resembles;
  }
  if (!place) {
    return;
  }
  Surveyed& column = columns[*place];
  column.resembles.reset();
  column.heading = named_heading(column.text, choice.column);
}

}  // namespace

bool is_ticked(const Surveyed& column) {
  return std::ranges::any_of(column.cells, is_tick) && always(column, is_tick) &&
         (column.named() || status_in(column.text));
}

std::optional<std::size_t> place_named(const Reading& reading, const ColumnChoice& choice,
                                       std::span<const std::string> headings) {
  if (!choice.heading || !reading.is_called(choice.file)) {
    return std::nullopt;
  }
  auto found = std::ranges::find(headings, *choice.heading);
  if (found == headings.end()) {
    found = std::ranges::find(headings, lowercase(*choice.heading), lowercase);
  }
  if (found != headings.end()) {
    return found - headings.begin();
  }
  // Every table has a third column, so a number needs to be meant for this one.
  const std::int64_t number = whole(*choice.heading).value_or(0);
  const bool meant = !choice.file.empty() || reading.alone;
  return meant && number >= 1 && number <= std::ssize(headings) ? std::optional(number - 1)
                                                                : std::nullopt;
}

std::vector<Surveyed> survey_of(const Reading& reading, const Sheet& sheet, const Rows& rows) {
  const std::vector<std::string> headings = headings_in(sheet, rows);
  const std::vector<std::size_t> sample = sample_of(sheet, rows);
  std::vector<Surveyed> columns;
  bool leading = true;
  for (const std::string& text : headings) {
    const std::size_t place = columns.size();
    Surveyed& column = columns.emplace_back(Surveyed{text, heading_of(text)});
    const bool numeric = column.heading.column && holds_numbers(*column.heading.column);
    for (const std::size_t row : sample) {
      const std::string_view cell = trimmed(sheet.cell(row, place));
      column.cells.push_back((numeric ? is_no_number(cell) : is_placeholder(cell)) ? "" : cell);
    }
    leading = leading && column.heading.side == Side::kNone;
    weigh(column, leading);
  }
  for (const ColumnChoice& choice : reading.settings.columns) {
    const std::optional<std::size_t> place = place_named(reading, choice, headings);
    if (place || (!choice.heading && reading.is_called(choice.file))) {
      apply_choice(choice, place, columns);
    }
  }
  return columns;
}

}  // namespace fluxo::formats
