#include "clients/formats/tables/table.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "clients/formats/tables/words/cells.h"
#include "clients/formats/tables/words/titles.h"
#include "solver/model/limits.h"

namespace fluxo::formats {

std::vector<std::string> title_of(const Document& document, const Sheet& sheet, const Rows& rows) {
  constexpr std::size_t kMostFootnotes = 10;
  std::vector<std::string> title;
  if (!document.sheet.empty()) {
    title.push_back(document.sheet);
  }
  for (std::size_t row = rows.title; row < rows.header; ++row) {
    title.push_back(text_of_row(sheet, row));
  }
  for (std::size_t row = std::max(rows.body + kMostFootnotes, rows.end) - kMostFootnotes;
       row < rows.end; ++row) {
    if (is_remark(sheet, row)) {
      title.push_back(text_of_row(sheet, row));
    }
  }
  return title;
}

Table::Table(const Reading& reading, const Sheet& sheet, const Rows& rows,
             std::vector<std::string> headings)
    : reading_(&reading),
      sheet_(&sheet),
      rows_(rows),
      headings_(std::move(headings)),
      title_(title_of(reading.document, sheet, rows)),
      hash_comments_(has_hash_comments(sheet, rows)) {
  for (const std::string& heading : headings_) {
    labels_.push_back(heading.empty() ? fmt::format("column {}", labels_.size() + 1)
                                      : printable(heading));
  }
}

void Table::bind(Column column, const Binding& binding) {
  Field& field = fields_.at(static_cast<std::size_t>(column));
  field.bindings.push_back(binding);
  if (measure_of(column) != Measure::kPlain) {
    field.given = reading_->given_unit(column);
  }
  if (field.given && binding.unit && field.given != binding.unit) {
    reading_->warn(fmt::format("--unit overrules the unit in {}", quote(heading(binding.place))));
  }
}

// A workbook's numbers have a decimal point, whatever mark its text has.
bool Table::is_number_cell(std::string_view text) const {
  return !reading_->document.sheet.empty() && std::ranges::count(text, '.') == 1 &&
         text.find_first_not_of("0123456789.eE+-") == std::string_view::npos;
}

DecimalMark Table::mark_for(std::size_t place, std::string_view text) const {
  if (mark_ == DecimalMark::kPoint || !is_number_cell(text)) {
    return mark_;
  }
  if (mark_in(text) == MarkEvidence::kAmbiguous) {
    throw InputError(fmt::format(
        "{}: {} could have a group of thousands, since other cells are text with a decimal comma; "
        "make those cells numbers",
        label(place), quote(text)));
  }
  return DecimalMark::kPoint;
}

void Table::settle_mark(const std::vector<std::size_t>& numbers) {
  if (reading_->settings.decimal) {
    mark_ = *reading_->settings.decimal;
    return;
  }
  // The first cell, as row and place, that gives each kind of evidence.
  std::array<std::optional<std::pair<std::size_t, std::size_t>>, 4> firsts;
  for (std::size_t row = rows_.body; row < rows_.end; ++row) {
    for (const std::size_t at : numbers) {
      const std::string_view text = sheet_->cell(row, at);
      MarkEvidence evidence = is_number_cell(text) ? MarkEvidence::kNone : mark_in(text);
      // Only a table with semicolons is likely to come from where a point groups thousands.
      if (evidence == MarkEvidence::kAmbiguous && sheet_->delimiter() != ';' &&
          text.find('.') != std::string_view::npos) {
        evidence = MarkEvidence::kNone;
      }
      auto& first = firsts.at(static_cast<std::size_t>(evidence));
      if (!first && is_number(text)) {
        first = {row, at};
      }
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

void Table::count(std::size_t row, Severity severity, std::string_view why) {
  auto kind = std::ranges::find(tallies_, why, &Tally::why);
  if (kind == tallies_.end()) {
    kind = tallies_.insert(kind, {severity, why, row});
  }
  ++kind->count;
}

bool Table::is_data(std::size_t row) {
  if (is_rule_row(*sheet_, row)) {
    return false;
  }
  if (hash_comments_ && starts_with_hash(*sheet_, row) && sheet_->width(row) > 1) {
    count(row, Severity::kWarning, "skipped as commented out");
    return false;
  }
  if (is_remark(*sheet_, row)) {
    // It could be a row whose cells have run together.
    const std::string text = text_of_row(*sheet_, row);
    const bool doubtful =
        !text.starts_with('#') && text.find_first_of("0123456789") != std::string::npos;
    doubtful ? count(row, Severity::kWarning, "skipped as remarks")
             : count(row, Severity::kNote, "skipped as comments");
    return false;
  }
  if (sheet_->width(row) > width()) {
    throw InputError(fmt::format("the row has {} cells, but the {} has {}", sheet_->width(row),
                                 rows_.header == rows_.body ? "first" : "header", width()));
  }
  std::size_t same = 0;
  while (same < width() && sheet_->cell(row, same) == sheet_->cell(rows_.header, same)) {
    ++same;
  }
  if (same == width() && rows_.header < rows_.body) {
    count(row, Severity::kNote, "skipped as repeats of the header");
    return false;
  }
  return true;
}

void Table::tell_assumptions() {
  for (const Tally& kind : std::exchange(tallies_, {})) {
    const std::string message =
        fmt::format("rows {}: {}, such as {} on line {}", kind.why, kind.count,
                    quote(text_of_row(*sheet_, kind.first_row)), sheet_->line(kind.first_row));
    kind.severity == Severity::kNote ? reading_->note(message) : reading_->warn(message);
  }
  for (const Column column :
       {Column::kCapacity, Column::kVolume, Column::kDelay, Column::kMaxDelay}) {
    tell_units(column);
  }
}

void Table::tell_units(Column column) const {
  const Field& field = fields_.at(static_cast<std::size_t>(column));
  const bool rate = measure_of(column) == Measure::kRate;
  if (!field.converted) {
    return;
  }
  reading_->findings.converted.insert(rate ? column : Column::kDelay);
  const bool titled = field.from_title && *field.from_title;
  if (rate || titled) {
    reading_->note(fmt::format("its {} converted to {}{}", rate ? "rates are" : "delays are",
                               rate ? "Mbit/s" : "ms",
                               titled ? " from the unit in its title" : ""));
  }
  if (field.bare) {
    reading_->warn(fmt::format(
        "the {} on line {} has no unit, though others have, and is taken as {}; settle it with "
        "--unit {}=UNIT",
        name_of(column), sheet_->line(*field.bare), rate ? "Mbit/s" : "ms", name_of(column)));
  }
}

std::string_view Table::Row::text(Column column) const {
  const std::string_view typed = table_->has(column) ? cell(table_->place(column)) : "";
  return is_placeholder(typed) ? "" : typed;
}

std::string_view Table::Row::name(std::size_t place) const {
  const std::string_view found = cell(place);
  if (found.empty() && table_->sheet_->width(row_) == 1 &&
      cell(0).find(' ') != std::string_view::npos) {
    throw InputError(
        fmt::format("the row is the one cell {}, where there are {} columns; remove it, or if "
                    "spaces divide its cells, write - for each empty one",
                    quote(cell(0)), table_->width()));
  }
  if (found.empty() || found.find('\n') != std::string_view::npos) {
    throw InputError(table_->label(place) +
                     (found.empty() ? " is empty" : " spans lines; is a double quote missing?"));
  }
  return found.size() > kLongestName ? checked_name(table_->label(place), found) : found;
}

std::optional<Unit> Table::Row::unit_of(Column column, const Binding& binding) const {
  Field& field = table_->fields_.at(static_cast<std::size_t>(column));
  if (field.given || measure_of(column) == Measure::kPlain) {
    return field.given;
  }
  if (const std::string_view name = binding.unit_place ? cell(*binding.unit_place) : "";
      !name.empty() && !is_placeholder(name)) {
    const std::optional<Unit> unit = unit_named(measure_of(column), name);
    if (!unit) {
      throw InputError(fmt::format("{}: {} is no unit of {}; settle it with --unit {}=UNIT",
                                   table_->label(*binding.unit_place), quote(name), name_of(column),
                                   name_of(column)));
    }
    return unit;
  }
  if (!binding.unit && !field.from_title) {
    field.from_title = unit_in(table_->title_, column);
  }
  return binding.unit ? binding.unit : *field.from_title;
}

std::optional<double> Table::Row::number(Column column, const Binding& binding) const {
  const std::string_view typed =
      column == Column::kCost ? without_currency(cell(binding.place)) : cell(binding.place);
  if (typed.empty() || is_no_number(typed)) {
    return std::nullopt;
  }
  const Amount amount = parse_amount(table_->label(binding.place), typed, measure_of(column),
                                     table_->mark_for(binding.place, typed));
  const std::optional<Unit> unit = amount.unit ? amount.unit : unit_of(column, binding);
  Field& field = table_->fields_.at(static_cast<std::size_t>(column));
  field.converted = field.converted || unit;
  if (!unit && amount.value != 0 && !field.bare) {
    field.bare = row_;
  }
  return unit.value_or(Unit())(amount.value) / (binding.round_trip ? 2 : 1);
}

std::optional<double> Table::Row::number(Column column) const {
  return table_->has(column) ? number(column, table_->bindings(column).front()) : std::nullopt;
}

std::optional<double> Table::Row::quantity(Column column) const {
  const std::optional<double> value = number(column);
  return value ? std::optional(checked_quantity(label(column), *value)) : std::nullopt;
}

std::optional<double> Table::Row::quantity_back(Column column) const {
  if (!table_->has_way_back(column)) {
    return std::nullopt;
  }
  const Binding& back = table_->bindings(column).back();
  const std::optional<double> value = number(column, back);
  return value ? std::optional(checked_quantity(table_->label(back.place), *value)) : std::nullopt;
}

std::optional<double> Table::Row::whole_number(Column column, double least, double most) const {
  const std::optional<double> value = number(column);
  if (value && checked_between(label(column), *value, least, most) != std::trunc(*value)) {
    throw InputError(
        fmt::format("{} must be a whole number, not {}", label(column), quote(text(column))));
  }
  return value;
}

bool Table::Row::flag(Column column) const {
  return std::ranges::count_if(table_->bindings(column), [&](const Binding& binding) {
           const std::string_view typed = cell(binding.place);
           const std::optional<bool> truth =
               typed.empty() || is_placeholder(typed) ? false : truth_in(typed);
           if (binding.ticked && is_tick(typed)) {
             return true;
           }
           if (!truth) {
             throw InputError(fmt::format("{} must be true or false, not {}",
                                          table_->label(binding.place), quote(typed)));
           }
           return *truth;
         }) > 0;
}

void Table::Row::add_names(Column column,
                           google::protobuf::RepeatedPtrField<std::string>& names) const {
  for (const Binding& binding : table_->bindings(column)) {
    for (const std::string_view one :
         names_in(cell(binding.place), column == Column::kRiskGroups)) {
      *names.Add() = one;
    }
  }
}

}  // namespace fluxo::formats
