#pragma once

#include <string_view>

#include "clients/formats/text/document.h"

namespace fluxo::formats {

// Reads a document as words between white space. Its errors name the line, the row and the field.
class Words {
 public:
  // Borrows the document.
  explicit Words(const Document& document) : document_(&document), rest_(document.text) {}

  // Names what is being read, such as "arc" 3 of 80, for errors.
  void start_row(std::string_view kind, std::size_t number = 0, std::size_t count = 0);

  // Empty at the end.
  std::string_view peek();
  std::string_view word(std::string_view field);
  std::string_view rest_of_line();
  double number(std::string_view field);
  double quantity(std::string_view field);
  std::size_t count(std::string_view field);
  // A whole number in [first, first + size), less `first`.
  std::size_t position(std::string_view field, std::size_t first, std::size_t size);

  // Takes a word that must be `keyword`, in any letter case.
  void expect(std::string_view keyword);
  // Takes the end of the line.
  void expect_line_end();
  // `announced` says what the file claimed to hold.
  void expect_end(std::string_view announced);

  // Whether the next word is `keyword`, in any letter case.
  bool at(std::string_view keyword);

  InputError error(std::string_view message) const;

 private:
  template <class Parse>
  auto parsed(std::string_view field, Parse parse);

  const Document* document_;
  std::string_view rest_;
  std::size_t last_word_ = 0;
  std::string_view kind_;
  std::size_t number_ = 0;
  std::size_t count_ = 0;
};

}  // namespace fluxo::formats
