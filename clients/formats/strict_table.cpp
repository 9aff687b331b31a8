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

std::vector<std::string> headings_in(const Sheet& sheet, std::size_t row) {
  std::vector<std::string> headings;
  for (std::size_t place = 0; row < sheet.size() && place < sheet.width(row); ++place) {
    std::ranges::replace(headings.emplace_back(lowercase(sheet.cell(row, place))), ' ', '_');
  }
  return headings;
}

}  // namespace

std::optional<StrictHeader> find_header(const Document& document,
                                        bool (*fits)(const StrictHeader&)) {
  for (const char delimiter : {'\t', ';', ','}) {
    const Sheet sheet(document, delimiter, kMostTitleRows + 1);
    for (std::size_t row = 0; row < sheet.size(); ++row) {
      if (StrictHeader header{delimiter, row, headings_in(sheet, row)}; fits(header)) {
        return header;
      }
    }
  }
  return std::nullopt;
}

StrictTable::StrictTable(const Document& document, const ReadSettings& settings,
                         const std::vector<std::string>& required,
                         const std::vector<std::string>& optional,
                         const std::optional<StrictHeader>& header)
    : document_(&document),
      sheet_(document, header ? header->delimiter : strict_delimiter(document)),
      mark_(settings.decimal.value_or(sheet_.delimiter() == ';' ? DecimalMark::kComma
                                                                : DecimalMark::kPoint)),
      header_row_(header ? header->row : 0) {
  const auto refusal = [&](const std::string& cause) {
    return document.error(sheet_.size() > 0 ? sheet_.line(header_row_) : 1,
                          fmt::format("{}; the header must name {}, and may name {}", cause,
                                      fmt::join(required, ", "), fmt::join(optional, ", ")));
  };
  for (const std::string& heading : header ? header->headings : headings_in(sheet_, 0)) {
    const std::size_t place = places_.size();
    if (std::ranges::count(required, heading) + std::ranges::count(optional, heading) == 0) {
      throw refusal(fmt::format("unknown column {}", quote(sheet_.cell(header_row_, place))));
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
