#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace fluxo::formats {

// Reads GML, which is lists of keys and values, one entry at a time. It borrows the text. Each
// method throws an InputError for bad syntax, at offset().
class GmlScanner {
 public:
  struct Entry {
    std::string_view key;
    // As written, without quotes. None for a list, whose entries come next.
    std::optional<std::string_view> value;
  };

  explicit GmlScanner(std::string_view text) : text_(text) {}

  // None at the end of the list, or of the file.
  std::optional<Entry> next();
  // Passes over the entry's list, if it has one.
  void skip(const Entry& entry);
  // Of the last word.
  std::size_t offset() const { return word_start_; }

 private:
  std::string_view word();

  std::string_view text_;
  std::size_t at_ = 0;
  std::size_t word_start_ = 0;
  std::size_t depth_ = 0;
};

// With the characters that GML writes as &amp;, &auml; or &#228;.
std::string without_entities(std::string_view text);

}  // namespace fluxo::formats
