#pragma once

#include <string>
#include <vector>

#include "clients/formats/tables/sheet.h"

namespace fluxo::formats {

// Enough to see what a column holds, and little beside reading a large table.
inline constexpr std::size_t kSampleRows = 500;

// Where a table stands in a sheet, in rows.
struct Rows {
  // What is above `header` and from `title` on is its title.
  std::size_t title = 0;
  // Equal to `body` if there is no header.
  std::size_t header = 0;
  std::size_t body = 0;
  std::size_t end = 0;
};

// One for each column, and empty ones if there is no header. A header of two rows gives "A end
// site" and "Capacity Gbps".
std::vector<std::string> headings_in(const Sheet& sheet, const Rows& rows);

// Whether the row belongs to the header above it: it has units, or the second words of headings.
bool continues_header(const Sheet& sheet, std::size_t row);

// Its cells, between spaces.
std::string text_of_row(const Sheet& sheet, std::size_t row);

// A line that only draws the table.
bool is_rule_row(const Sheet& sheet, std::size_t row);
// A row with one cell, which is a comment after # or a sentence.
bool is_remark(const Sheet& sheet, std::size_t row);

bool starts_with_hash(const Sheet& sheet, std::size_t row);
// Whether such rows are commented out. If most rows are such, they have ids like #1.
bool has_hash_comments(const Sheet& sheet, const Rows& rows);

// The first rows of the body that are no rules, remarks or totals. They stand for the rest.
std::vector<std::size_t> sample_of(const Sheet& sheet, const Rows& rows);

}  // namespace fluxo::formats
