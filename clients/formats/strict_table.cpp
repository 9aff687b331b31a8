#include "clients/formats/strict_table.h"

#include <sstream>

#include <fmt/format.h>

#include "solver/model/limits.h"

namespace fluxo::formats {
namespace {

char strict_delimiter(const Document& document) {
  if (document.workbook) {
    throw InputError(document.name + ": this table cannot be a workbook; save it as CSV");
  }
  const std::size_t found = document.text.find_first_of(",;\t");
  return found == std::string::npos ? ',' : document.text[found];
}

std::vector<std::string> first_row_of(const Sheet& sheet) {
  std::vector<std::string> headings;
  for (std::size_t place = 0; sheet.size() > 0 && place < sheet.width(0); ++place) {
    std::ranges::replace(headings.emplace_back(lowercase(sheet.cell(0, place))), ' ', '_');
  }
  return headings;
}

}  // namespace

std::vector<std::string> strict_headings(const Document& document) {
  try {
    return first_row_of(Sheet(document, strict_delimiter(document), 1));
  } catch (const InputError&) {
    return {};
  }
}

StrictTable::StrictTable(const Document& document, const ReadSettings& settings,
                         const std::vector<std::string>& required,
                         const std::vector<std::string>& optional)
    : document_(&document),
      sheet_(document, strict_delimiter(document)),
      mark_(settings.decimal.value_or(sheet_.delimiter() == ';' ? DecimalMark::kComma
                                                                : DecimalMark::kPoint)) {
  const auto refusal = [&](const std::string& cause) {
    return document.error(sheet_.size() > 0 ? sheet_.line(0) : 1,
                          fmt::format("{}; the header must name {}, and may name {}", cause,
                                      fmt::join(required, ", "), fmt::join(optional, ", ")));
  };
  for (const std::string& heading : first_row_of(sheet_)) {
    const std::size_t place = places_.size();
    if (std::ranges::count(required, heading) + std::ranges::count(optional, heading) == 0) {
      throw refusal(fmt::format("unknown column {}", quote(sheet_.cell(0, place))));
    }
    if (!places_.emplace(heading, place).second) {
      throw refusal(fmt::format("two columns are called {}", heading));
    }
  }
  for (const std::string& heading : required) {
    if (!places_.contains(heading)) {
      throw refusal(fmt::format("no column is called {}", heading));
    }
  }
}

std::string StrictTable::text(const std::string& heading) const {
  const auto found = places_.find(heading);
  return std::string(found == places_.end() ? "" : sheet_.cell(row_, found->second));
}

std::optional<double> StrictTable::quantity(const std::string& heading, Measure measure) const {
  const std::string cell = text(heading);
  if (cell.empty()) {
    return std::nullopt;
  }
  const auto [value, unit] = parse_amount(heading, cell, measure, mark_);
  return checked_quantity(heading, unit.value_or(Unit())(value));
}

double StrictTable::required(const std::string& heading, Measure measure) const {
  const std::optional<double> value = quantity(heading, measure);
  if (!value) {
    throw InputError(heading + " is empty");
  }
  return *value;
}

std::vector<std::string> StrictTable::names(const std::string& heading) const {
  std::vector<std::string> names;
  std::istringstream cell(text(heading));
  for (std::string name; std::getline(cell, name, '|');) {
    names.emplace_back(trimmed(name));
  }
  return names;
}

}  // namespace fluxo::formats
