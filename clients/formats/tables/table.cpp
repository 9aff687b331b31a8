#include "clients/formats/tables/table.h"

#include <algorithm>
#include <cmath>

#include "solver/model/limits.h"

namespace fluxo::formats {

Table::Table(const Reading& reading, const Sheet& sheet, std::size_t header, std::size_t end)
    : reading_(&reading), sheet_(&sheet), header_(header), end_(end) {
  for (std::size_t at = 0; at < width(); ++at) {
    labels_.push_back(heading(at).empty() ? fmt::format("column {}", at + 1)
                                          : printable(heading(at)));
    const std::optional<ListedHeading> found = listed_heading(heading(at));
    if (!found) {
      continue;
    }
    std::optional<Found>& known = columns_.at(static_cast<std::size_t>(found->column));
    if (known && known->heading.rank == found->rank) {
      twice_ = at;
    }
    if (!known || found->rank < known->heading.rank) {
      known = {at, *found};
    }
  }
}

std::optional<std::size_t> Table::place(ListedColumn column) const {
  const std::optional<Found>& found = columns_.at(static_cast<std::size_t>(column));
  return found ? std::optional(found->place) : std::nullopt;
}

void Table::use(std::initializer_list<ListedColumn> names,
                std::initializer_list<ListedColumn> numbers) {
  if (twice_) {
    throw reading_->document.error(sheet_->line(header_),
                                   fmt::format("column {} appears twice", quote(heading(*twice_))));
  }
  const auto places = [&](std::initializer_list<ListedColumn> columns) {
    std::vector<std::size_t> found;
    for (const ListedColumn column : columns) {
      if (const std::optional<std::size_t> at = place(column)) {
        found.push_back(*at);
      }
    }
    return found;
  };
  use(places(names), places(numbers));
}

void Table::use(const std::vector<std::size_t>& names, const std::vector<std::size_t>& numbers) {
  std::vector<bool> used(width());
  for (const std::vector<std::size_t>* places : {&names, &numbers}) {
    for (const std::size_t at : *places) {
      used[at] = true;
    }
  }
  std::vector<std::string> ignored;
  for (std::size_t at = 0; at < width(); ++at) {
    if (!used[at]) {
      ignored.push_back(heading(at).empty() ? label(at) : quote(heading(at)));
      if (const std::optional<ListedColumn> meant = measure_with_unknown_unit(heading(at));
          meant && !has(*meant)) {
        reading_->warn(
            fmt::format("{} is not understood; a unit goes in brackets, as in \"delay (ms)\" or "
                        "\"capacity (Gbps)\"",
                        quote(heading(at))));
      }
    }
  }
  if (!ignored.empty()) {
    reading_->note(fmt::format("{} not used: {}",
                               ignored.size() == 1 ? "this column is" : "these columns are",
                               fmt::join(ignored, ", ")));
  }
  if (reading_->settings.decimal) {
    mark_ = *reading_->settings.decimal;
  } else {
    settle_mark(numbers);
  }
}

void Table::settle_mark(const std::vector<std::size_t>& numbers) {
  // The first cell, as row and place, that gives each kind of evidence.
  std::array<std::optional<std::pair<std::size_t, std::size_t>>, 4> firsts;
  for (std::size_t row = header_ + 1; row < end_; ++row) {
    for (auto at = numbers.begin(); at != numbers.end() && !is_comment(row); ++at) {
      const std::string_view text = sheet_->cell(row, *at);
      MarkEvidence evidence = mark_in(text);
      // Only a table with semicolons is likely to come from where a point groups thousands.
      if (evidence == MarkEvidence::kAmbiguous && sheet_->delimiter() != ';' &&
          text.find('.') != std::string_view::npos) {
        evidence = MarkEvidence::kNone;
      }
      auto& first = firsts.at(static_cast<std::size_t>(evidence));
      first = first.value_or(std::pair(row, *at));
    }
  }
  const auto [none, point, comma, ambiguous] = firsts;
  const auto doubt = [&](std::pair<std::size_t, std::size_t> cell, const std::string& cause) {
    return reading_->document.error(
        sheet_->line(cell.first),
        fmt::format("{}: {} {}; settle it with --decimal point or --decimal comma",
                    label(cell.second), quote(sheet_->cell(cell.first, cell.second)), cause));
  };
  if (point && comma) {
    throw doubt(*comma, fmt::format("has a decimal comma, but line {} has a decimal point",
                                    sheet_->line(point->first)));
  }
  if (ambiguous && !point && !comma) {
    throw doubt(*ambiguous, "could have a decimal mark or a group of thousands");
  }
  mark_ = comma ? DecimalMark::kComma : DecimalMark::kPoint;
  if (comma || ambiguous) {
    reading_->note(comma ? "its numbers have a decimal comma" : "its numbers have a decimal point");
  }
}

bool Table::is_data(std::size_t row) {
  if (is_comment(row)) {
    ++comments_;
    return false;
  }
  if (sheet_->width(row) > width()) {
    throw InputError(
        fmt::format("the row has {} cells, but the header has {}", sheet_->width(row), width()));
  }
  return true;
}

void Table::note_assumptions() {
  if (std::exchange(comments_, 0) > 0) {
    reading_->note("its lines that start with # are taken as comments");
  }
  if (std::exchange(units_, false)) {
    reading_->note(
        bare_ ? "its rates are converted to Mbit/s, and those with no unit are taken as that"
              : "its rates are converted to Mbit/s");
  }
}

std::string_view Table::Row::text(ListedColumn column) const {
  const std::optional<std::size_t> at = table_->place(column);
  return at ? text(*at) : std::string_view();
}

std::string_view Table::Row::name(std::size_t place) const {
  const std::string_view found = text(place);
  if (found.empty() || found.find('\n') != std::string_view::npos) {
    throw InputError(table_->label(place) +
                     (found.empty() ? " is empty" : " spans lines; is a double quote missing?"));
  }
  return found.size() > kLongestName ? checked_name(table_->label(place), found) : found;
}

std::optional<double> Table::Row::number(std::size_t place, Measure measure,
                                         const std::optional<Unit>& unit) const {
  if (text(place).empty()) {
    return std::nullopt;
  }
  const Amount amount = parse_amount(table_->label(place), text(place), measure, table_->mark_);
  if (measure == Measure::kRate) {
    (amount.unit || unit ? table_->units_ : table_->bare_) = true;
  }
  return amount.unit.value_or(unit.value_or(Unit()))(amount.value);
}

std::optional<double> Table::Row::number(ListedColumn column) const {
  const std::optional<Found>& found = table_->columns_.at(static_cast<std::size_t>(column));
  return found ? number(found->place, measure_of(column), found->heading.unit) : std::nullopt;
}

std::optional<double> Table::Row::quantity(ListedColumn column) const {
  const std::optional<double> value = number(column);
  return value ? std::optional(checked_quantity(label(column), *value)) : std::nullopt;
}

std::optional<double> Table::Row::whole_number(ListedColumn column, double least,
                                               double most) const {
  const std::optional<double> value = number(column);
  if (value && checked_between(label(column), *value, least, most) != std::trunc(*value)) {
    throw InputError(
        fmt::format("{} must be a whole number, not {}", label(column), quote(text(column))));
  }
  return value;
}

bool Table::Row::flag(ListedColumn column) const {
  const std::string word = lowercase(text(column));
  if (word == "true" || word == "yes" || word == "1") {
    return true;
  }
  if (word.empty() || word == "false" || word == "no" || word == "0") {
    return false;
  }
  throw InputError(
      fmt::format("{} must be true or false, not {}", label(column), quote(text(column))));
}

void Table::Row::add_names(ListedColumn column,
                           google::protobuf::RepeatedPtrField<std::string>& names) const {
  for (std::string_view rest = text(column); !rest.empty();) {
    const std::size_t end = std::min(rest.find_first_of(",;|"), rest.size());
    if (const std::string_view one = trimmed(rest.substr(0, end)); !one.empty()) {
      *names.Add() = one;
    }
    rest.remove_prefix(std::min(end + 1, rest.size()));
  }
}

}  // namespace fluxo::formats
