#pragma once

#include <string>
#include <vector>

#include "clients/formats/tables/ends.h"
#include "clients/formats/tables/table.h"

namespace fluxo::formats {

// Chooses the column for each field that a reader asks for, and binds it in the table, which it
// borrows. What is in doubt gets a warning or an InputError that names the flag.
class Fields {
 public:
  explicit Fields(Table& table);

  Table& table() const { return *table_; }
  const std::vector<Surveyed>& columns() const { return columns_; }

  // Binds kSource and kTarget. `nodes` may be null.
  Ends take_ends(const KnownNodes* nodes);
  // The place that take() would.
  std::optional<std::size_t> choose(Column column) const;
  // Whether the table has it.
  bool take(Column column);
  // Takes this one, whatever its heading is.
  void take(Column column, std::size_t place);
  // Unless --column settles it, takes a column with one of these headings, but only if each cell is
  // empty or a whole number in the range. So a "color" that holds "red" stays unused.
  void take_if_whole(Column column, std::initializer_list<std::string_view> headings,
                     std::uint32_t least, std::uint32_t most);
  // Whether cells repeat in the field's column, so that it cannot name the rows.
  bool repeats(Column column) const;

  // Call it before the rows are read. It says what was taken and what was not.
  void settle();

  // Each heading, and what is made of it.
  std::string listing() const;

 private:
  std::vector<const Heading*> free_headings() const;
  bool take_both_ways(Column column);
  std::optional<std::size_t> unit_place(Column column, std::size_t place) const;
  void warn_of_misses(Column column) const;

  Table* table_;
  std::vector<Surveyed> columns_;
  // For each column.
  std::vector<std::optional<Column>> uses_;
};

// The same listing, before any column is taken.
std::string listing_of(std::span<const Surveyed> columns,
                       std::span<const std::optional<Column>> uses = {});

}  // namespace fluxo::formats
