#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "clients/formats/tables/columns.h"
#include "clients/formats/tables/sheet.h"

namespace fluxo::formats {

// A header and the rows below it. It borrows the reading and the sheet.
class Table {
 public:
  // The rows are those after `header` and before `end`.
  Table(const Reading& reading, const Sheet& sheet, std::size_t header, std::size_t end);

  const Reading& reading() const { return *reading_; }
  std::size_t width() const { return sheet_->width(header_); }
  std::string_view heading(std::size_t place) const {
    return trimmed(sheet_->cell(header_, place));
  }
  std::optional<std::size_t> place(ListedColumn column) const;
  bool has(ListedColumn column) const { return place(column).has_value(); }

  // Call it before the rows are read, with the places that will be. It notes the others, and works
  // out the decimal mark from those of `numbers`.
  void use(const std::vector<std::size_t>& names, const std::vector<std::size_t>& numbers);
  void use(std::initializer_list<ListedColumn> names, std::initializer_list<ListedColumn> numbers);

  // Each throws an InputError that names the column. A column that the table lacks is empty.
  class Row {
   public:
    Row(Table& table, std::size_t row) : table_(&table), row_(row) {}

    std::size_t line() const { return table_->sheet_->line(row_); }
    std::string_view text(std::size_t place) const {
      return trimmed(table_->sheet_->cell(row_, place));
    }
    std::string_view text(ListedColumn column) const;
    // Not empty.
    std::string_view name(std::size_t place) const;
    // Absent for an empty cell. `unit` is for a cell that has none of its own.
    std::optional<double> number(std::size_t place, Measure measure,
                                 const std::optional<Unit>& unit) const;
    std::optional<double> number(ListedColumn column) const;
    std::optional<double> quantity(ListedColumn column) const;
    std::optional<double> whole_number(ListedColumn column, double least, double most) const;
    bool flag(ListedColumn column) const;
    // Separated by commas, semicolons or bars.
    void add_names(ListedColumn column,
                   google::protobuf::RepeatedPtrField<std::string>& names) const;

   private:
    const std::string& label(ListedColumn column) const {
      return table_->label(table_->place(column).value());
    }

    Table* table_;
    std::size_t row_;
  };

  // Calls visit(row) for each. An error gets the file's name and the line.
  template <class Visit>
  void for_each(Visit visit) {
    for (std::size_t row = header_ + 1; row < end_; ++row) {
      try {
        if (is_data(row)) {
          visit(Row(*this, row));
        }
      } catch (const InputError& error) {
        throw reading_->document.error(sheet_->line(row), error.what());
      }
    }
    note_assumptions();
  }

  // For messages.
  const std::string& label(std::size_t place) const { return labels_[place]; }

 private:
  struct Found {
    std::size_t place = 0;
    ListedHeading heading;
  };

  bool is_comment(std::size_t row) const {
    return sheet_->width(row) == 1 && sheet_->cell(row, 0).starts_with('#');
  }
  bool is_data(std::size_t row);
  void settle_mark(const std::vector<std::size_t>& numbers);
  void note_assumptions();

  const Reading* reading_;
  const Sheet* sheet_;
  std::size_t header_;
  std::size_t end_;
  std::vector<std::string> labels_;
  std::array<std::optional<Found>, kListedColumns> columns_;
  // The place of a heading that an earlier one has too.
  std::optional<std::size_t> twice_;
  DecimalMark mark_ = DecimalMark::kPoint;
  std::size_t comments_ = 0;
  // Whether some rates have had a unit, and some none.
  bool units_ = false;
  bool bare_ = false;
};

}  // namespace fluxo::formats
