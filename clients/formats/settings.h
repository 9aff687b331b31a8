#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "clients/formats/column.h"
#include "clients/formats/text/numbers.h"

namespace fluxo::formats {

enum class Direction : std::uint8_t { kOneWay, kTwoWay };
enum class DateOrder : std::uint8_t { kDayFirst, kMonthFirst };
enum class MatrixRows : std::uint8_t { kSources, kTargets };

// From --column [FILE:]FIELD=HEADING.
struct ColumnChoice {
  // As the user typed it, for messages.
  std::string text;
  // Empty for every file.
  std::string file;
  Column column = Column::kSource;
  // A heading, or a column's number from 1. Absent if no column holds the field.
  std::optional<std::string> heading;
};

// From --unit [FILE:]FIELD=UNIT or --unit FILE=UNIT.
struct UnitChoice {
  std::string text;
  std::string file;
  // kCapacity, kVolume or kDelay.
  std::vector<Column> columns;
  Unit unit;
};

// Both throw an InputError that shows the form.
ColumnChoice parse_column_choice(const std::string& text);
UnitChoice parse_unit_choice(const std::string& text);

// What the user has settled, where a file can leave doubt.
struct ReadSettings {
  std::optional<Direction> direction;
  std::optional<DecimalMark> decimal;
  std::optional<DateOrder> date_order;
  std::optional<double> default_capacity;
  std::optional<MatrixRows> matrix_rows;
  std::vector<ColumnChoice> columns;
  std::vector<UnitChoice> units;
  // The sheets of a workbook to read. Empty for all that hold a table.
  std::vector<std::string> sheets;
};

}  // namespace fluxo::formats
