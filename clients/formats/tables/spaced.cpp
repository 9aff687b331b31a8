#include "clients/formats/tables/spaced.h"

#include <algorithm>
#include <limits>
#include <vector>

#include "clients/formats/tables/words/cells.h"
#include "clients/formats/text/numbers.h"

namespace fluxo::formats {
namespace {

constexpr std::string_view kBlanks = " \t\r";
constexpr std::size_t kNoLine = std::numeric_limits<std::size_t>::max();
// No one aligns longer lines, and it would be slow.
constexpr std::size_t kLongestAligned = 2000;

// A cell's bytes in its line.
struct Stretch {
  std::size_t begin = 0;
  std::size_t end = 0;

  std::string_view in(std::string_view line) const { return line.substr(begin, end - begin); }
};

std::size_t end_of_cell(std::string_view line, std::size_t begin, Separator separator) {
  const std::size_t close = line[begin] == '"' ? line.find('"', begin + 1) : std::string_view::npos;
  std::size_t end = close == std::string_view::npos ? begin : close;
  while (true) {
    end = std::min(line.find_first_of(kBlanks, end), line.size());
    if (separator != Separator::kGap || end + 1 >= line.size() || line[end] != ' ' ||
        kBlanks.find(line[end + 1]) != std::string_view::npos) {
      return end;
    }
    ++end;
  }
}

// "capacity (Gbps)" is one cell.
bool belongs_to(std::string_view before, std::string_view word, Separator separator) {
  const bool unit = separator == Separator::kSpaceOutsideAmounts && word.size() > 1 &&
                    word != "US" &&
                    (unit_named(Measure::kRate, word) || unit_named(Measure::kDelay, word));
  return word.starts_with('(') || word.starts_with('[') || (unit && is_number(before));
}

std::vector<Stretch> stretches_of(std::string_view line, Separator separator) {
  std::vector<Stretch> cells;
  for (std::size_t at = line.find_first_not_of(kBlanks); at < line.size();) {
    const Stretch cell{at, end_of_cell(line, at, separator)};
    if (separator != Separator::kGap && !cells.empty() &&
        belongs_to(cells.back().in(line), cell.in(line), separator)) {
      cells.back().end = cell.end;
    } else {
      cells.push_back(cell);
    }
    at = line.find_first_not_of(kBlanks, cell.end);
  }
  return cells;
}

// In characters, as it is seen.
Stretch on_screen(std::string_view line, Stretch cell) {
  const auto characters = [&](std::size_t bytes) {
    return static_cast<std::size_t>(std::ranges::count_if(
        line.substr(0, bytes), [](unsigned char c) { return (c & 0xC0U) != 0x80; }));
  };
  return {characters(cell.begin), characters(cell.end)};
}

// One cell for each heading. Empty unless each of the row's lies under exactly one.
std::vector<Stretch> aligned(std::string_view line, const std::vector<Stretch>& cells,
                             const std::vector<Stretch>& headings) {
  if (line.size() > kLongestAligned || headings.size() > kLongestAligned ||
      line.find('\t') != std::string_view::npos) {
    return {};
  }
  std::vector<Stretch> row(headings.size());
  for (const Stretch cell : cells) {
    const auto under = [seen = on_screen(line, cell)](Stretch heading) {
      return seen.begin < heading.end && heading.begin < seen.end;
    };
    const auto heading = std::ranges::find_if(headings, under);
    const auto place = static_cast<std::size_t>(heading - headings.begin());
    if (std::ranges::count_if(headings, under) != 1 || row[place].end > 0) {
      return {};
    }
    row[place] = cell;
  }
  return row;
}

std::vector<Stretch> cells_below(std::string_view line, Separator separator,
                                 const std::vector<Stretch>& headings) {
  std::vector<Stretch> cells = stretches_of(line, separator);
  if (separator == Separator::kSpace && cells.size() > headings.size()) {
    cells = stretches_of(line, Separator::kSpaceOutsideAmounts);
  }
  if (cells.empty()) {
    return cells;
  }
  const Stretch whole{cells.front().begin, cells.back().end};
  if (line[whole.begin] == '#' && cells.size() != headings.size()) {
    return {whole};
  }
  if (cells.size() >= headings.size()) {
    const bool prose =
        cells.size() > headings.size() + 1 &&
        std::ranges::none_of(cells, [&](Stretch one) { return is_number(one.in(line)); });
    return prose ? std::vector{whole} : cells;
  }
  if (separator == Separator::kGap) {
    if (std::vector<Stretch> row = aligned(line, cells, headings); !row.empty()) {
      return row;
    }
  }
  return {whole};
}

void append_row(std::string_view line, const std::vector<Stretch>& cells, std::string& text) {
  for (const Stretch cell : cells) {
    std::string_view content = cell.in(line);
    if (content.size() > 1 && content.starts_with('"') && content.ends_with('"')) {
      content = content.substr(1, content.size() - 2);
    }
    text += '"';
    for (const char c : content) {
      text.append(c == '"' ? 2 : 1, c);
    }
    text += "\"\t";
  }
  text += '\n';
}

std::vector<Stretch> headings_on_screen(std::string_view line, std::vector<Stretch> cells,
                                        bool cornerless) {
  if (cornerless && !cells.empty()) {
    cells.insert(cells.begin(), {0, std::min<std::size_t>(cells.front().begin, 1)});
  }
  for (auto one = cells.begin(); line.size() <= kLongestAligned && one != cells.end(); ++one) {
    *one = on_screen(line, *one);
  }
  return cells;
}

// The same lines, with tabs between the cells.
Document with_tabs(const Document& document, Separator separator, std::size_t header_line,
                   bool cornerless, std::size_t most_rows) {
  Document tabbed{document.name};
  std::vector<Stretch> headings;
  std::size_t number = 1;
  std::size_t rows = 0;
  for (std::string_view rest = document.text; !rest.empty() && rows < most_rows; ++number) {
    const std::string_view line = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    std::vector<Stretch> cells = number > header_line ? cells_below(line, separator, headings)
                                                      : stretches_of(line, separator);
    // A header is often written as a comment.
    if (number <= header_line && separator != Separator::kGap && cells.size() > 2 &&
        cells.front().in(line) == "#") {
      cells.erase(cells.begin());
    }
    append_row(line, cells, tabbed.text);
    rows += cells.empty() ? 0U : 1U;
    if (number == header_line) {
      headings = headings_on_screen(line, cells, cornerless);
    }
  }
  return tabbed;
}

}  // namespace

bool is_spaced(Separator separator) {
  return separator == Separator::kGap || separator == Separator::kSpace ||
         separator == Separator::kSpaceOutsideAmounts;
}

Sheet start_of_sheet(const Document& document, Separator separator, std::size_t rows) {
  return is_spaced(separator)
             ? Sheet(with_tabs(document, separator, kNoLine, false, rows), '\t', rows)
             : Sheet(document, static_cast<char>(separator), rows);
}

Sheet whole_sheet(const Document& document, Separator separator, std::size_t header_line,
                  bool cornerless) {
  return is_spaced(separator)
             ? Sheet(with_tabs(document, separator, header_line, cornerless, kNoLine), '\t')
             : Sheet(document, static_cast<char>(separator));
}

}  // namespace fluxo::formats
