#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "clients/formats/json/json_tree.h"

// Single values in FRR's JSON. One that is malformed throws an InputError that names its key.
namespace fluxo::formats {

inline constexpr std::size_t kWordBits = 32;

std::string text_in(const Json& object, const char* key);
// An address or an identifier. FRR prints zeros for one that it does not know.
std::string known_in(const Json& object, const char* key);
std::optional<double> number_in(const Json& object, const char* key);

std::optional<std::uint64_t> whole_number(std::string_view text, int base = 10);
// It may be printed with a sign, or in hexadecimal.
std::uint32_t word_of(std::string_view field, std::string_view text);
// 0 if it is absent.
std::uint32_t word_in(const Json& object, const char* key);

// Whether FRR has marked the vertex, edge or subnet for deletion.
bool is_withdrawn(const Json& element);

}  // namespace fluxo::formats
