#pragma once

#include <optional>
#include <string_view>

#include <fmt/format.h>

#include "solver/model/input_error.h"
#include "solver/model/table.h"

namespace fluxo {

inline InputError unknown_name(std::string_view kind, std::string_view name,
                               const Suggestion& suggestion) {
  return InputError(fmt::format("unknown {} {}{}", kind, quote(name), suggestion.hint()),
                    InputError::Kind::kNotFound);
}

// The element of this name. Throws an InputError, with the nearest name, if there is none.
template <class Id, class Element>
Id existing(const Table<Id, Element>& table, std::string_view kind, std::string_view name) {
  if (const std::optional<Id> id = table.find(name)) {
    return *id;
  }
  Suggestion suggestion(name);
  table.for_each([&](Id, const Element& element) { suggestion.consider(element.name); });
  throw unknown_name(kind, name, suggestion);
}

// Sets `value` to convert(*given), if anything is given. An error names `field`.
template <class T, class Given, class Convert>
void assign_field(std::string_view field, T& value, const std::optional<Given>& given,
                  Convert convert) {
  try {
    if (given) {
      value = convert(*given);
    }
  } catch (const InputError& error) {
    throw error.at(field);
  }
}

}  // namespace fluxo
