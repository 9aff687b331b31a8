#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <vector>

#include <nlohmann/json.hpp>

#include "clients/formats/text/document.h"

namespace fluxo::formats {

using Json = nlohmann::json;

enum class JsonKind : std::uint8_t { kNative, kNodeLink, kFrr, kForeign };

// By the first key at the top that tells. JSON with content and no such key is foreign. What
// cannot be parsed counts as native.
JsonKind kind_of_json(const Document& document);

// The keys of the object that it holds, as far as it can be parsed.
std::set<std::string> top_keys(const Document& document);

// The values in the text, one after another. Throws an InputError if it is malformed, too large or
// nested too deeply.
std::vector<Json> parse_json_values(const Document& document);

// Null if there is none, or `object` is no object.
const Json& member(const Json& object, const char* key);
// A string as it is, a number in digits, and null as empty. Throws an InputError that names `field`
// for anything else.
std::string text_of(std::string_view field, const Json& value);

// Calls visit(item) for each item of a list, which may be null. An error gets the item's place.
template <class Visit>
void for_each_item(const Json& object, const char* key, Visit visit) {
  const Json& list = member(object, key);
  if (!list.is_array() && !list.is_null()) {
    throw InputError(std::string(key) + " must be a list");
  }
  for (std::size_t i = 0; i < list.size(); ++i) {
    try {
      visit(list[i]);
    } catch (const InputError& error) {
      throw error.at(std::string(key) + "[" + std::to_string(i) + "]");
    }
  }
}

}  // namespace fluxo::formats
