#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "clients/formats/reading.h"
#include "clients/formats/tables/frame.h"

namespace fluxo::formats {

// Reads the cells of a table's rows as names, numbers and lists. It borrows the reading and the
// sheet.
class Table {
 public:
  // Where a field is, and what its heading says of its numbers.
  struct Binding {
    std::size_t place = 0;
    std::optional<Unit> unit;
    // A column that has each row's unit.
    std::optional<std::size_t> unit_place;
    bool round_trip = false;
    // Whether its cells are ticked or empty, for yes and no.
    bool ticked = false;
  };

  Table(const Reading& reading, const Sheet& sheet, const Rows& rows,
        std::vector<std::string> headings);

  const Reading& reading() const { return *reading_; }
  const Sheet& sheet() const { return *sheet_; }
  const Rows& rows() const { return rows_; }
  const std::vector<std::string>& title() const { return title_; }
  std::size_t width() const { return headings_.size(); }
  const std::string& heading(std::size_t place) const { return headings_[place]; }
  // For messages.
  const std::string& label(std::size_t place) const { return labels_[place]; }

  // A status and a list of names may stand in several columns. A number's second column is for the
  // way back.
  void bind(Column column, const Binding& binding);
  const std::vector<Binding>& bindings(Column column) const {
    return fields_.at(static_cast<std::size_t>(column)).bindings;
  }
  bool has(Column column) const { return !bindings(column).empty(); }
  bool has_way_back(Column column) const { return bindings(column).size() > 1; }
  std::size_t place(Column column) const { return bindings(column).front().place; }

  // Call it before the rows are read. It works out the decimal mark from the numbers in these
  // places.
  void settle_mark(const std::vector<std::size_t>& numbers);

  // Each throws an InputError that names the column. A field that the table lacks is empty, and so
  // is a placeholder such as TBD.
  class Row {
   public:
    Row(Table& table, std::size_t row) : table_(&table), row_(row) {}

    Table& table() const { return *table_; }
    std::size_t index() const { return row_; }
    // As it is typed.
    std::string_view cell(std::size_t place) const {
      return trimmed(table_->sheet_->cell(row_, place));
    }
    std::string_view text(Column column) const;
    // Not empty.
    std::string_view name(std::size_t place) const;
    // Converted from the first unit that there is: the cell's, the user's, the row's, the heading's
    // or the title's.
    std::optional<double> number(Column column, const Binding& binding) const;
    std::optional<double> number(Column column) const;
    std::optional<double> quantity(Column column) const;
    std::optional<double> quantity_back(Column column) const;
    std::optional<double> whole_number(Column column, double least, double most) const;
    bool flag(Column column) const;
    // Separated by commas, semicolons or bars, or numbers between spaces.
    void add_names(Column column, google::protobuf::RepeatedPtrField<std::string>& names) const;

   private:
    const std::string& label(Column column) const { return table_->label(table_->place(column)); }
    std::optional<Unit> unit_of(Column column, const Binding& binding) const;

    Table* table_;
    std::size_t row_;
  };

  // Calls visit(row) for each row of data. An error gets the file's name and the line.
  template <class Visit>
  void for_each(Visit visit) {
    for (std::size_t row = rows_.body; row < rows_.end; ++row) {
      try {
        if (is_data(row)) {
          visit(Row(*this, row));
        }
      } catch (const InputError& error) {
        throw reading_->document.error(sheet_->line(row), error.what());
      }
    }
    tell_assumptions();
  }

  // Counts a row, to tell of all such after the last. `why` is a literal, such as "skipped as
  // totals".
  void count(std::size_t row, Severity severity, std::string_view why);

 private:
  struct Field {
    std::vector<Binding> bindings;
    std::optional<Unit> given;
    // Worked out when the first number needs it.
    std::optional<std::optional<Unit>> from_title;
    bool converted = false;
    // The first row with a number that has no unit, and is not 0.
    std::optional<std::size_t> bare;
  };

  struct Tally {
    Severity severity = Severity::kNote;
    std::string_view why;
    std::size_t first_row = 0;
    std::size_t count = 0;
  };

  bool is_number_cell(std::string_view text) const;
  DecimalMark mark_for(std::size_t place, std::string_view text) const;
  bool is_data(std::size_t row);
  void tell_assumptions();
  void tell_units(Column column) const;

  const Reading* reading_;
  const Sheet* sheet_;
  Rows rows_;
  std::vector<std::string> headings_;
  std::vector<std::string> labels_;
  std::vector<std::string> title_;
  std::array<Field, kColumnCount> fields_;
  bool hash_comments_;
  DecimalMark mark_ = DecimalMark::kPoint;
  std::vector<Tally> tallies_;
};

// The lines above the header, the remarks at the end, and the sheet's name.
std::vector<std::string> title_of(const Document& document, const Sheet& sheet, const Rows& rows);

}  // namespace fluxo::formats
