#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

namespace fluxo {

// Bad input from a user. The message names the element, the field and the cause.
class InputError : public std::runtime_error {
 public:
  enum class Kind : std::uint8_t {
    kInvalid,
    kNotFound,
    kAlreadyExists,
    kInUse,
    kOutdated,
    kConflict,
    kOverLimit
  };

  explicit InputError(const std::string& message, Kind kind = Kind::kInvalid)
      : std::runtime_error(message), kind_(kind) {}

  Kind kind() const { return kind_; }
  // The same error, with the place where it was found put in front.
  InputError at(std::string_view place) const {
    return InputError(std::string(place) + ": " + what(), kind_);
  }

 private:
  Kind kind_;
};

// Whether `text` is well-formed UTF-8.
bool is_utf8(std::string_view text);

// `text` with control characters and malformed UTF-8 escaped, so that a terminal or a log shows it
// and does not obey it.
std::string printable(std::string_view text);

// `text` made printable, cut short if it is long, in double quotes.
std::string quote(std::string_view text);

// Finds the known word that a misspelt one most likely stands for.
class Suggestion {
 public:
  explicit Suggestion(std::string_view typed);
  void consider(std::string_view known);
  // ` (did you mean "..."?)`, or nothing if no word came close.
  std::string hint() const;

 private:
  std::string typed_;
  std::string best_;
  std::size_t best_distance_;
};

}  // namespace fluxo
