#include "clients/formats/tables/words/phrase.h"

#include <algorithm>
#include <array>
#include <span>
#include <utility>

#include "clients/formats/text/plain_letters.h"

namespace fluxo::formats {
namespace {

// What is longer is no heading, and no title that anyone reads to its end.
constexpr std::size_t kLongestPhrase = 400;
// "M", "Bits", "per", "second".
constexpr std::size_t kMostPiecesInTerm = 4;
constexpr std::size_t kLongestRunOfWords = 32;

// A run of letters or of digits, or a sign such as %.
struct Piece {
  std::string text;
  // The last character between it and the piece before. 0 if they touch.
  char gap = ' ';
  bool bracketed = false;
};

enum class Glyph : std::uint8_t { kGap, kLower, kUpper, kDigit, kSign };

Glyph glyph_at(std::string_view text, std::size_t at) {
  const auto c = static_cast<unsigned char>(at < text.size() ? text[at] : ' ');
  if ((c >= 'a' && c <= 'z') || c >= 0x80) {
    return Glyph::kLower;
  }
  if (c >= 'A' && c <= 'Z') {
    return Glyph::kUpper;
  }
  if (c >= '0' && c <= '9') {
    return Glyph::kDigit;
  }
  return c == '%' || c == '$' || c == '#' ? Glyph::kSign : Glyph::kGap;
}

// "OSPFCost" is OSPF and Cost.
bool continues_piece(std::string_view text, std::size_t at) {
  const Glyph before = at == 0 ? Glyph::kGap : glyph_at(text, at - 1);
  switch (glyph_at(text, at)) {
    case Glyph::kLower:
      return before == Glyph::kLower || before == Glyph::kUpper;
    case Glyph::kUpper:
      return before == Glyph::kUpper && glyph_at(text, at + 1) != Glyph::kLower;
    case Glyph::kDigit:
      return before == Glyph::kDigit;
    default:
      return false;
  }
}

std::vector<Piece> pieces_of(std::string_view text) {
  std::vector<Piece> pieces;
  Piece next;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (continues_piece(text, at)) {
      pieces.back().text += c;
    } else if (glyph_at(text, at) != Glyph::kGap) {
      pieces.push_back({{c}, std::exchange(next.gap, '\0'), next.bracketed});
    } else {
      next.gap = c == ' ' && next.gap != '\0' ? next.gap : c;
      next.bracketed = c == '(' || c == '[' || (next.bracketed && c != ')' && c != ']');
    }
  }
  return pieces;
}

std::optional<Term> known_term(std::string_view typed) {
  std::string word = lowercase(typed);
  // "TE" is no terabit Ethernet.
  if (const std::optional<Sense> sense = sense_of(word)) {
    return Term{*sense, std::move(word)};
  }
  if (const std::optional<Unit> unit = unit_named(Measure::kRate, typed)) {
    return Term{Sense::kRateUnit, std::move(word), *unit};
  }
  if (const std::optional<Unit> unit = unit_named(Measure::kDelay, typed)) {
    return Term{Sense::kDelayUnit, std::move(word), *unit};
  }
  if (typed == "KB" || typed == "kB" || typed == "MB" || typed == "GB" || typed == "TB") {
    return Term{Sense::kOtherUnit, std::move(word)};
  }
  return std::nullopt;
}

// The term that all of the pieces spell together: "Band Width", "Gbit/s" or "M" and "Bps".
std::optional<Term> joined_term(std::span<const Piece> pieces) {
  std::string typed = pieces.front().text;
  bool touching = true;
  for (const Piece& piece : pieces.subspan(1)) {
    if (std::string_view(" _-/\0", 5).find(piece.gap) == std::string_view::npos) {
      return std::nullopt;
    }
    touching = touching && piece.gap == '\0';
    typed += (piece.gap == '/' ? "/" : "") + piece.text;
  }
  // "A S" is not "as".
  constexpr std::size_t kShortestPair = 4;
  std::optional<Term> term = known_term(typed);
  return term && (touching || term->sense == Sense::kRateUnit || typed.size() >= kShortestPair)
             ? term
             : std::nullopt;
}

// A word of one letter could be found anywhere, so only the sides count, and only at the ends.
bool stands_in_run(const Term& term, bool at_an_end) {
  return term.word.size() > 1
             ? term.sense != Sense::kFiller
             : at_an_end && (term.sense == Sense::kSideA || term.sense == Sense::kSideB);
}

// The fewest known words that spell a run such as "srcnodeid". Empty if none do.
std::vector<Term> words_in_run(std::string_view run) {
  if (run.size() > kLongestRunOfWords) {
    return {};
  }
  std::vector<std::optional<std::vector<Term>>> up_to(run.size() + 1);
  up_to[0].emplace();
  for (std::size_t end = 1; end <= run.size(); ++end) {
    for (std::size_t start = 0; start < end; ++start) {
      if (!up_to[start] || (up_to[end] && up_to[end]->size() <= up_to[start]->size() + 1)) {
        continue;
      }
      const std::optional<Term> term = known_term(run.substr(start, end - start));
      if (term && stands_in_run(*term, start == 0 || end == run.size())) {
        up_to[end] = up_to[start];
        up_to[end]->push_back(*term);
      }
    }
  }
  return up_to.back().value_or(std::vector<Term>());
}

// The terms at the start of the pieces, and how many pieces they take.
std::pair<std::vector<Term>, std::size_t> next_terms(std::span<const Piece> pieces) {
  for (std::size_t count = std::min(pieces.size(), kMostPiecesInTerm); count > 0; --count) {
    if (std::optional<Term> term = joined_term(pieces.first(count))) {
      return {{std::move(*term)}, count};
    }
  }
  const std::string& text = pieces.front().text;
  if (glyph_at(text, 0) == Glyph::kDigit) {
    return {{{Sense::kNumber, text}}, 1};
  }
  std::vector<Term> terms = words_in_run(text);
  if (terms.empty()) {
    terms.push_back({Sense::kUnknown, lowercase(text)});
  }
  return {terms, 1};
}

// A year, a percentile or a quarter may stand before a unit without being a multiple of it.
bool is_multiple(const Term& number, char gap) {
  const bool year =
      number.word.size() == 4 && number.word.starts_with("20") && number.word != "2000";
  const bool label = year || number.attached || number.word == "95" || number.word == "99";
  return number.sense == Sense::kNumber && !year &&
         (gap == '\0' || ((gap == ' ' || gap == '_') && !label));
}

// What a term means can depend on the one before it.
void read_in_context(const Term& before, char gap, Term& term) {
  const bool per_time = (before.word == "per" || gap == '/') &&
                        (term.sense == Sense::kRecurring || term.word == "hour" ||
                         term.word == "h" || term.word == "min");
  const bool factor = term.sense == Sense::kNumber && (before.word == "x" || term.word == "000");
  if (term.sense == Sense::kRateUnit || term.sense == Sense::kDelayUnit) {
    term.counted = is_multiple(before, gap);
  } else if (per_time || factor) {
    term.sense = Sense::kOtherUnit;
  } else if (term.word == "%" && before.sense == Sense::kNumber) {
    term.sense = Sense::kMeasured;
  } else if (before.word == "in" && term.word == "use") {
    term.sense = Sense::kUsed;
  }
}

}  // namespace

Phrase::Phrase(std::string_view text) {
  const std::vector<Piece> pieces = pieces_of(plain_letters(text.substr(0, kLongestPhrase)));
  for (std::span<const Piece> rest = pieces; !rest.empty();) {
    auto [terms, taken] = next_terms(rest);
    char gap = rest.front().gap;
    for (Term& term : terms) {
      term.bracketed = rest.front().bracketed;
      term.attached = gap == '\0';
      if (!terms_.empty()) {
        read_in_context(terms_.back(), gap, term);
      }
      // Where every word has a capital, Bps may be bits as well as bytes.
      if (rest.front().text == "Bps" && !term.bracketed && !terms_.empty() &&
          (term.attached || glyph_at(pieces.front().text, 0) == Glyph::kUpper)) {
        term.sense = Sense::kOtherUnit;
      }
      gap = '\0';
      senses_.set(static_cast<std::size_t>(term.sense));
      terms_.push_back(std::move(term));
    }
    rest = rest.subspan(taken);
  }
}

const Term* Phrase::first(Sense sense) const {
  const auto found = std::ranges::find(terms_, sense, &Term::sense);
  return found == terms_.end() ? nullptr : &*found;
}

bool Phrase::has_word(std::string_view word) const {
  return std::ranges::find(terms_, word, &Term::word) != terms_.end();
}

std::string Phrase::key() const {
  std::string key;
  for (const Term& term : terms_) {
    if (term.sense != Sense::kRateUnit && term.sense != Sense::kDelayUnit && term.word != "#") {
      key += term.word;
    }
  }
  return key;
}

}  // namespace fluxo::formats
