#pragma once

#include <algorithm>
#include <map>

#include "clients/formats/settings.h"
#include "clients/formats/tables/sheet.h"

namespace fluxo::formats {

struct StrictHeader {
  char delimiter = ',';
  std::size_t row = 0;
  // In lower case, and with _ for a space.
  std::vector<std::string> headings;

  bool has(std::string_view heading) const { return std::ranges::count(headings, heading) > 0; }
};

// The first row that fits, among those that could be a header below a title.
std::optional<StrictHeader> find_header(const Document& document,
                                        bool (*fits)(const StrictHeader&));

// A table whose headings are all known, and spelt as Fluxo spells them. It has commas, semicolons
// or tabs between its cells. It borrows the document, and its errors name the line.
class StrictTable {
 public:
  // Its header is the first row, unless another is given.
  StrictTable(const Document& document, const ReadSettings& settings,
              const std::vector<std::string>& required, const std::vector<std::string>& optional,
              const std::optional<StrictHeader>& header = {});

  // Calls read() with each row as the current one.
  template <class Read>
  void for_each(Read read) {
    for (row_ = header_row_ + 1; row_ < sheet_.size(); ++row_) {
      try {
        if (sheet_.width(row_) > places_.size()) {
          throw InputError("the row has more cells than the header");
        }
        read();
      } catch (const InputError& error) {
        throw document_->error(sheet_.line(row_), error.what());
      }
    }
  }

  std::size_t line() const { return sheet_.line(row_); }
  std::string text(const std::string& heading) const;
  // None if the cell is empty.
  std::optional<double> quantity(const std::string& heading, Measure measure) const;
  double required(const std::string& heading, Measure measure) const;
  // Joined by |.
  std::vector<std::string> names(const std::string& heading) const;

 private:
  const Document* document_;
  Sheet sheet_;
  DecimalMark mark_;
  std::size_t header_row_;
  std::map<std::string, std::size_t> places_;
  std::size_t row_ = 0;
};

}  // namespace fluxo::formats
