#include "clients/formats/settings.h"

#include <fmt/format.h>

#include "solver/model/input_error.h"

namespace fluxo::formats {
namespace {

struct Assignment {
  std::string file;
  std::string field;
  std::string value;
};

// [FILE:]FIELD=VALUE.
Assignment split_assignment(const std::string& text, std::string_view example) {
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos || equals == 0 || trimmed(text.substr(equals + 1)).empty()) {
    throw InputError(fmt::format("{} is not of the form {}", quote(text), example));
  }
  const std::size_t colon = text.rfind(':', equals);
  const std::size_t field = colon == std::string::npos ? 0 : colon + 1;
  return {text.substr(0, field == 0 ? 0 : colon), text.substr(field, equals - field),
          std::string(trimmed(std::string_view(text).substr(equals + 1)))};
}

}  // namespace

ColumnChoice parse_column_choice(const std::string& text) {
  auto [file, field, heading] =
      split_assignment(text, "[FILE:]FIELD=HEADING, such as volume=\"Busy hour\"");
  const std::optional<Column> column = column_named(field);
  if (!column) {
    throw InputError(fmt::format("{} is no field; the fields are {}", quote(field), field_names()));
  }
  return {text, std::move(file), *column,
          heading == "none" ? std::nullopt : std::optional(std::move(heading))};
}

UnitChoice parse_unit_choice(const std::string& text) {
  const auto [file, field, name] =
      split_assignment(text, "[FILE:]FIELD=UNIT or FILE=UNIT, such as volume=Gbps");
  const std::optional<Unit> rate = scaled_unit_named(Measure::kRate, name);
  const std::optional<Unit> delay = scaled_unit_named(Measure::kDelay, name);
  const std::optional<Column> column = column_named(field);
  if (!rate && !delay) {
    throw InputError(
        fmt::format("{} is no unit; write one such as Gbps, kbit/s, MB/s, ms or us", quote(name)));
  }
  const Unit unit = rate ? *rate : *delay;
  if (!column) {
    return {text, text.substr(0, text.find('=')),
            rate ? std::vector{Column::kCapacity, Column::kVolume} : std::vector{Column::kDelay},
            unit};
  }
  if (measure_of(*column) != (rate ? Measure::kRate : Measure::kDelay)) {
    throw InputError(fmt::format("{} is no unit of {}", quote(name), name_of(*column)));
  }
  return {text, file, {rate ? *column : Column::kDelay}, unit};
}

}  // namespace fluxo::formats
