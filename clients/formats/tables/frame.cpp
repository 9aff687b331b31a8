#include "clients/formats/tables/frame.h"

#include <algorithm>

#include "clients/formats/tables/words/cells.h"
#include "clients/formats/tables/words/heading.h"
#include "clients/formats/tables/words/phrase.h"

namespace fluxo::formats {
namespace {

// In words, for the lower half of a heading.
constexpr std::size_t kLongestSecondLine = 3;

std::string_view first_filled(const Sheet& sheet, std::size_t row) {
  std::size_t place = 0;
  while (sheet.cell(row, place).empty() && place < sheet.width(row)) {
    ++place;
  }
  return sheet.cell(row, place);
}

}  // namespace

std::vector<std::string> headings_in(const Sheet& sheet, const Rows& rows) {
  const bool two_rows = rows.body == rows.header + 2;
  std::vector<std::string> headings(
      std::max(sheet.width(rows.header), two_rows ? sheet.width(rows.header + 1) : 0));
  // A merged cell such as "A end" has its text only above the first of its columns.
  std::string_view group;
  for (std::size_t place = 0; place < headings.size() && rows.body > rows.header; ++place) {
    std::string_view upper = trimmed(sheet.cell(rows.header, place));
    const std::string_view lower = two_rows ? trimmed(sheet.cell(rows.header + 1, place)) : "";
    if (!upper.empty() || lower.empty() || heading_of(lower).column) {
      group = two_rows && heading_of(upper).side != Side::kNone ? upper : "";
    } else {
      upper = group;
    }
    headings[place].append(upper).append(upper.empty() || lower.empty() ? "" : " ").append(lower);
  }
  return headings;
}

bool continues_header(const Sheet& sheet, std::size_t row) {
  if (row >= sheet.size()) {
    return false;
  }
  std::size_t known = 0;
  std::size_t filled = 0;
  bool telling = false;
  for (std::size_t place = 0; place < sheet.width(row); ++place) {
    const std::string_view text = trimmed(sheet.cell(row, place));
    if (text.empty() || is_placeholder(text)) {
      continue;
    }
    const Phrase phrase(text);
    if (phrase.has(Sense::kNumber, Sense::kFrom, Sense::kTo) ||
        phrase.terms().size() > kLongestSecondLine) {
      return false;
    }
    ++filled;
    // Nodes may be called A, G or "Site B".
    const bool heading =
        text.size() > 1 && !phrase.has(Sense::kUnknown, Sense::kSideA, Sense::kSideB);
    known += heading ? 1U : 0U;
    // Under the heading of an end, US and MS are nodes.
    const bool under_end = heading_of(sheet.cell(row - 1, place)).side != Side::kNone;
    telling = telling || (heading && !under_end &&
                          phrase.has(Sense::kRateUnit, Sense::kDelayUnit, Sense::kPort));
  }
  return telling && sheet.width(row - 1) > 1 && 3 * known >= 2 * filled;
}

std::string text_of_row(const Sheet& sheet, std::size_t row) {
  std::string text;
  for (std::size_t place = 0; place < sheet.width(row); ++place) {
    const std::string_view cell = trimmed(sheet.cell(row, place));
    text.append(text.empty() || cell.empty() ? "" : " ").append(cell);
  }
  return text;
}

bool is_rule_row(const Sheet& sheet, std::size_t row) {
  // A matrix with no header may have a row of dashes, but not one that starts with an empty cell.
  bool blank = sheet.cell(row, 0).empty();
  for (std::size_t place = 1; blank && place < sheet.width(row); ++place) {
    blank = sheet.cell(row, place).empty() || sheet.cell(row, place) == "-";
  }
  const std::string_view first = first_filled(sheet, row);
  return blank || first.starts_with("```") || (is_rule(first) && is_rule(text_of_row(sheet, row)));
}

bool is_remark(const Sheet& sheet, std::size_t row) {
  const std::string_view text = first_filled(sheet, row);
  const bool alone = text.data() == sheet.cell(row, sheet.width(row) - 1).data();
  if (!alone || text.find('\n') != std::string_view::npos) {
    return false;
  }
  if (text.starts_with('#') || text.starts_with('*') ||
      (text.starts_with('(') && text.ends_with(')')) || text.find(": ") != std::string_view::npos) {
    return true;
  }
  // A row whose cells have run together is no sentence, and mostly ends in a number.
  const auto spaces = std::ranges::count(text, ' ');
  const std::string_view last = text.substr(text.rfind(' ') + 1);
  const bool year = last.size() == 4 && last.starts_with("20");
  if (spaces == 0 || (is_number(last) && !year) || text.find('\t') != std::string_view::npos) {
    return false;
  }
  if (spaces >= 3) {
    return true;
  }
  const Phrase phrase(text);
  return (phrase.has(Sense::kRateUnit) && phrase.has(Sense::kFiller));
}

bool starts_with_hash(const Sheet& sheet, std::size_t row) {
  return sheet.cell(row, 0).starts_with('#') && !is_placeholder(sheet.cell(row, 0));
}

bool has_hash_comments(const Sheet& sheet, const Rows& rows) {
  std::ptrdiff_t balance = 0;
  for (std::size_t row = rows.body; row < std::min(rows.end, rows.body + kSampleRows); ++row) {
    const bool id = starts_with_hash(sheet, row) && !sheet.cell(row, 0).starts_with("# ");
    balance += sheet.width(row) < 2 ? 0 : (id ? -1 : 1);
  }
  return balance >= 0;
}

std::vector<std::size_t> sample_of(const Sheet& sheet, const Rows& rows) {
  const bool comments = has_hash_comments(sheet, rows);
  std::vector<std::size_t> sample;
  for (std::size_t row = rows.body; row < rows.end && sample.size() < kSampleRows; ++row) {
    if (!is_rule_row(sheet, row) && !is_remark(sheet, row) &&
        !(comments && starts_with_hash(sheet, row)) && !is_total(first_filled(sheet, row))) {
      sample.push_back(row);
    }
  }
  return sample;
}

}  // namespace fluxo::formats
