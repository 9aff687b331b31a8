#include "clients/formats/tables/workbook/workbook.h"

#include <algorithm>
#include <array>
#include <map>

#include "clients/formats/tables/workbook/workbook_grid.h"
#include "clients/formats/tables/workbook/workbook_parts.h"
#include "clients/formats/text/numbers.h"
#include "clients/formats/text/xml_stream.h"

namespace fluxo::formats {
namespace {

// Real sheets shrink to about a tenth. Only one that is built to fill memory shrinks this much.
constexpr std::size_t kMostWorkbookRatio = 100;
constexpr std::size_t kFreeWorkbookBytes = std::size_t{32} << 20U;

// Where what is read may differ from what a person sees in the sheet.
enum class Oddity : std::uint8_t {
  kNoValue,
  kError,
  kHiddenRow,
  kHiddenColumn,
  kStruckOut,
  kScaled,
  kPrice,
  kMerged,
  kLineBreak
};

constexpr std::array<std::pair<Severity, std::string_view>, 9> kOddities{{
    {Severity::kWarning,
     "formulas have not been calculated, and are read as text; open the workbook in a "
     "spreadsheet, recalculate it and save it"},
    {Severity::kWarning, "cells hold errors, which are read as text; mend their formulas"},
    {Severity::kWarning, "hidden or filtered rows are read too; delete those that do not count"},
    {Severity::kWarning, "hidden columns are read too; delete those that do not count"},
    {Severity::kWarning, "cells that are struck out are read too; delete those that do not count"},
    {Severity::kWarning,
     "numbers that are shown in thousands or millions are read in full; check their unit"},
    {Severity::kNote,
     "prices are read as plain numbers; if a link's cost is a price, and should not steer the "
     "routes, add --column cost=none"},
    {Severity::kNote, "cells that are merged down a column give their value to each row"},
    {Severity::kNote, "the lines within a cell are joined; a list needs commas between its names"},
}};

// Turns the XML of one sheet into text. It borrows the parts and the room.
class WorksheetReader {
 public:
  WorksheetReader(const WorkbookParts& parts, std::size_t& room) : parts_(&parts), grid_(room) {}

  std::string read(ZipArchive& archive, const std::string& part) {
    stream_xml(archive, part,
               {std::bind_front(&WorksheetReader::open, this),
                std::bind_front(&WorksheetReader::close, this)});
    return std::move(grid_).finish();
  }

  void tell_oddities(const std::string& name, const Tell& tell) const {
    for (const auto& [oddity, seen] : oddities_) {
      const auto& [severity, message] = kOddities.at(static_cast<std::size_t>(oddity));
      tell(severity,
           fmt::format("{}: {}{}: {}", name, seen.first.name(),
                       seen.count > 1 ? fmt::format(" and {} more", seen.count - 1) : "", message));
    }
  }

 private:
  struct Cell {
    std::string type;
    std::size_t style = 0;
    std::optional<std::string> value;
    std::optional<std::string> formula;
  };

  struct Seen {
    CellPlace first;
    std::size_t count = 0;
  };

  void open(const XmlTag& tag) {
    if (tag.name == "c" && tag.parent == "row") {
      place_ = tag["r"].empty() ? CellPlace::at(place_.row, place_.column + 1)
                                : CellPlace::named(tag["r"]);
      cell_ = {std::string(tag["t"]), tag["s"].empty() ? 0 : parse_count("a style", tag["s"])};
    } else if (tag.name == "row" && tag.parent == "sheetData") {
      const std::size_t row = tag["r"].empty() ? place_.row + 1 : parse_count("a row", tag["r"]);
      place_ = {CellPlace::at(row, 1).row, 0};
      row_hidden_ = tag.is_true("hidden");
    } else if (tag.name == "col" && tag.is_true("hidden")) {
      hidden_columns_[parse_count("a column", tag["max"])] = parse_count("a column", tag["min"]);
    } else if (tag.name == "mergeCell") {
      merge(tag["ref"]);
    }
  }

  void close(std::string_view name, std::string_view parent, std::string_view text) {
    if (name == "v" && parent == "c") {
      cell_.value = unescape_cell(text);
    } else if (name == "f" && parent == "c") {
      cell_.formula = text;
    } else if (name == "t" && (parent == "is" || parent == "r")) {
      (cell_.value ? *cell_.value : cell_.value.emplace()) += unescape_cell(text);
    } else if (name == "c" && parent == "row") {
      add_cell();
    }
  }

  void merge(std::string_view range) {
    const CellPlace first = CellPlace::named(range.substr(0, range.find(':')));
    const CellPlace last = CellPlace::named(range.substr(range.find(':') + 1));
    if (last.row > first.row) {
      grid_.merge_down(first, last.row);
      count(Oddity::kMerged, first);
    }
  }

  // Libraries that write formulas cannot calculate them, and store nothing or 0 for each.
  bool lacks_value() const {
    return cell_.formula && (!cell_.value || (cell_.value->empty() && cell_.type != "str") ||
                             (parts_->uncalculated && cell_.value == "0" && is_number()));
  }

  bool is_number() const { return cell_.type.empty() || cell_.type == "n"; }

  void add_cell() {
    const std::string_view value = cell_.value ? trimmed(*cell_.value) : "";
    if (lacks_value()) {
      count(Oddity::kNoValue, place_);
      add_text("=" + cell_.formula.value_or(""));
    } else if (value.empty()) {
      return;
    } else if (is_number()) {
      add_text(spelt_number(value));
    } else if (cell_.type == "s") {
      add_shared(parse_count(place_.name(), value));
    } else if (cell_.type == "b") {
      add_text(value == "0" || value == "false" ? "FALSE" : "TRUE");
    } else if (cell_.type == "d") {
      add_text(format().shorten(value));
    } else {
      if (cell_.type == "e") {
        count(Oddity::kError, place_);
      }
      add_text(value);
    }
  }

  std::string spelt_number(std::string_view stored) {
    const double number = parse_number(place_.name(), stored);
    if (format().hides_scale(number)) {
      count(Oddity::kScaled, place_);
    }
    if (format().shows_currency(number)) {
      count(Oddity::kPrice, place_);
    }
    return format().spell(number, parts_->epoch);
  }

  const NumberFormat& format() const {
    static const NumberFormat general;
    return cell_.style < parts_->styles.size() ? parts_->formats[parts_->styles[cell_.style].format]
                                               : general;
  }

  void add_shared(std::size_t index) {
    if (index >= parts_->strings.size()) {
      throw InputError(
          fmt::format("the text of {} is missing; save the workbook again", place_.name()));
    }
    if (const std::string_view text = parts_->strings[index]; !text.empty()) {
      grid_.add_shared(place_, text);
      count_oddities(text);
    }
  }

  void add_text(std::string_view text) {
    grid_.add(place_, text);
    count_oddities(text);
  }

  void count_oddities(std::string_view text) {
    if (std::exchange(row_hidden_, false)) {
      count(Oddity::kHiddenRow, place_);
    }
    if (const auto range = hidden_columns_.lower_bound(place_.column);
        range != hidden_columns_.end() && range->second <= place_.column) {
      count(Oddity::kHiddenColumn, place_);
    }
    if (cell_.style < parts_->styles.size() && parts_->styles[cell_.style].struck_out) {
      count(Oddity::kStruckOut, place_);
    }
    if (text.find('\n') != std::string_view::npos) {
      count(Oddity::kLineBreak, place_);
    }
  }

  void count(Oddity oddity, CellPlace place) {
    ++oddities_.try_emplace(oddity, Seen{place}).first->second.count;
  }

  const WorkbookParts* parts_;
  CellGrid grid_;
  CellPlace place_;
  Cell cell_;
  bool row_hidden_ = false;
  // The first column of each range, by its last.
  std::map<std::size_t, std::size_t> hidden_columns_;
  std::map<Oddity, Seen> oddities_;
};

}  // namespace

std::vector<Document> sheets_of(const Document& workbook, const Tell& tell) {
  std::size_t room =
      std::min(kMostFileBytes, kFreeWorkbookBytes + kMostWorkbookRatio * workbook.text.size());
  std::vector<Document> sheets;
  std::string place = workbook.name;
  try {
    ZipArchive archive(workbook.text, room);
    const WorkbookParts parts = read_workbook_parts(archive);
    for (const WorkbookParts::Tab& tab : parts.tabs) {
      place = fmt::format("{}[{}]", workbook.name, printable(tab.name));
      if (tab.hidden) {
        tell(Severity::kNote, place + ": the sheet is hidden, and is skipped");
        continue;
      }
      WorksheetReader reader(parts, room);
      if (std::string text = reader.read(archive, tab.part); !trimmed(text).empty()) {
        reader.tell_oddities(place, tell);
        sheets.push_back({.name = place, .text = std::move(text), .sheet = tab.name});
      }
    }
  } catch (const InputError& error) {
    throw error.at(place);
  }
  if (sheets.empty()) {
    throw InputError(workbook.name + ": the workbook has no visible sheet with cells");
  }
  return sheets;
}

}  // namespace fluxo::formats
