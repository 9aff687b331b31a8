#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>

#include <fmt/format.h>

#include "clients/formats/text/document.h"
#include "clients/formats/text/numbers.h"
#include "fluxo/v1/network.pb.h"

namespace fluxo::formats {

using NodeList = google::protobuf::RepeatedPtrField<v1::Node>;

enum class Direction : std::uint8_t { kOneWay, kTwoWay };
enum class DateOrder : std::uint8_t { kDayFirst, kMonthFirst };

// What the user has settled, where a file can leave doubt.
struct ReadSettings {
  std::optional<Direction> direction;
  std::optional<DecimalMark> decimal;
  std::optional<DateOrder> date_order;
  std::optional<double> default_capacity;
};

// A note says what was assumed or left out, and a warning that something is likely wrong.
enum class Severity : std::uint8_t { kNote, kWarning };
using Tell = std::function<void(Severity, std::string_view message)>;

// One document while it is being read.
struct Reading {
  const Document& document;
  const ReadSettings& settings;
  const Tell& tell;

  void note(std::string_view message) const {
    tell(Severity::kNote, fmt::format("{}: {}", document.name, message));
  }
  void warn(std::string_view message) const {
    tell(Severity::kWarning, fmt::format("{}: {}", document.name, message));
  }
  InputError error(std::string_view message) const {
    return InputError(fmt::format("{}: {}", document.name, message));
  }
};

}  // namespace fluxo::formats
