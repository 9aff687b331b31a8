#include "clients/formats/routers/frr_values.h"

#include <charconv>

#include <fmt/format.h>

#include "clients/formats/text/numbers.h"

namespace fluxo::formats {

std::string text_in(const Json& object, const char* key) {
  return text_of(key, member(object, key));
}

std::string known_in(const Json& object, const char* key) {
  std::string text = text_in(object, key);
  return text.find_first_not_of("0.:") == std::string::npos ? "" : text;
}

std::optional<double> number_in(const Json& object, const char* key) {
  const std::string text = text_in(object, key);
  return text.empty() ? std::nullopt : std::optional(parse_quantity(key, text));
}

std::optional<std::uint64_t> whole_number(std::string_view text, int base) {
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value, base);
  return error == std::errc() && end == text.end() ? std::optional(value) : std::nullopt;
}

std::uint32_t word_of(std::string_view field, std::string_view text) {
  const bool negative = text.starts_with('-');
  const std::optional<std::uint64_t> size = text.starts_with("0x")
                                                ? whole_number(text.substr(2), 16)
                                                : whole_number(text.substr(negative ? 1 : 0));
  if (!size || *size >> kWordBits != 0) {
    throw InputError(fmt::format("{} must be a number of 32 bits, not {}", field, quote(text)));
  }
  return static_cast<std::uint32_t>(negative ? -*size : *size);
}

std::uint32_t word_in(const Json& object, const char* key) {
  const std::string text = text_in(object, key);
  return text.empty() ? 0 : word_of(key, text);
}

bool is_withdrawn(const Json& element) {
  const std::string status = text_in(element, "status");
  return status == "Delete" || status == "Orphan";
}

}  // namespace fluxo::formats
