#pragma once

#include <bitset>
#include <string>
#include <string_view>
#include <vector>

#include "clients/formats/tables/words/vocabulary.h"
#include "clients/formats/text/numbers.h"

namespace fluxo::formats {

struct Term {
  Sense sense = Sense::kUnknown;
  // In lower case and without accents.
  std::string word;
  // For kRateUnit and kDelayUnit.
  Unit unit;
  bool bracketed = false;
  // Whether it touches the term before, as the 3 does in "Q3".
  bool attached = false;
  // A unit that follows a number, as in "100G ports".
  bool counted = false;
};

// A heading or a title, as its words. "srcNodeId", "SRC_NODE_ID" and "srcnodeid" have the same
// three.
class Phrase {
 public:
  explicit Phrase(std::string_view text);

  const std::vector<Term>& terms() const { return terms_; }
  // Whether it has any of them.
  template <class... Senses>
  bool has(Senses... senses) const {
    return (senses_.test(static_cast<std::size_t>(senses)) || ...);
  }
  // Whether it has no others, apart from fillers.
  template <class... Senses>
  bool has_only(Senses... senses) const {
    std::bitset<kSenseCount> rest = senses_;
    (rest.reset(static_cast<std::size_t>(senses)), ...);
    return rest.reset(static_cast<std::size_t>(Sense::kFiller)).none();
  }
  // Null if there is none.
  const Term* first(Sense sense) const;
  bool has_word(std::string_view word) const;
  // Its words run together, without its units.
  std::string key() const;

 private:
  std::vector<Term> terms_;
  std::bitset<kSenseCount> senses_;
};

}  // namespace fluxo::formats
