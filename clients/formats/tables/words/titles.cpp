#include "clients/formats/tables/words/titles.h"

#include <algorithm>
#include <array>
#include <set>

#include <fmt/format.h>

#include "clients/formats/tables/words/phrase.h"
#include "solver/model/input_error.h"

namespace fluxo::formats {
namespace {

std::optional<Column> measure_meant(const Term& term) {
  switch (term.sense) {
    case Sense::kCapacity:
    case Sense::kLink:
      return Column::kCapacity;
    case Sense::kTraffic:
    case Sense::kDemand:
      return Column::kVolume;
    case Sense::kDelay:
    case Sense::kRoundTrip:
      return Column::kDelay;
    default:
      return std::nullopt;
  }
}

struct TitleUnit {
  Unit unit;
  // Whether it is given for the column's measure by name.
  bool own = false;
  bool multiple = false;
};

// "GigE ring" and "converted from Gbps" mention a unit, but do not state one.
bool states_unit(std::span<const Term> terms, std::size_t at) {
  if (terms.size() == 1) {
    return true;
  }
  constexpr std::array kBefore{
      Sense::kCapacity, Sense::kTraffic, Sense::kDemand,   Sense::kBandwidth, Sense::kRate,
      Sense::kAmount,   Sense::kDelay,   Sense::kUnitWord, Sense::kQualifier, Sense::kNumber};
  const bool led = at > 0 && (terms[at - 1].word == "in" || terms[at - 1].word == "of" ||
                              std::ranges::count(kBefore, terms[at - 1].sense) > 0);
  const bool aimed = at + 1 < terms.size() && terms[at + 1].word == "for";
  const bool cornered =
      at > 0 && (terms[at - 1].sense == Sense::kFrom || terms[at - 1].sense == Sense::kTo) &&
      std::ranges::none_of(terms, [](const Term& one) { return one.sense == Sense::kUnknown; });
  const bool leading = at == 0 && (terms[1].sense == Sense::kFrom || terms[1].sense == Sense::kTo);
  return terms[at].word.size() > 1 && !terms[at].word.starts_with("gige") &&
         (led || aimed || cornered || leading || terms[at].bracketed);
}

void add_units(const Phrase& line, Column column, std::vector<TitleUnit>& units) {
  const bool rate = measure_of(column) == Measure::kRate;
  const std::vector<Term>& terms = line.terms();
  // Those named since the last unit.
  std::set<Column> measures;
  for (std::size_t at = 0; at < terms.size(); ++at) {
    const Term& term = terms[at];
    if (const std::optional<Column> measure = measure_meant(term)) {
      measures.insert(*measure);
    }
    if ((term.sense != Sense::kRateUnit && term.sense != Sense::kDelayUnit) ||
        !states_unit(terms, at)) {
      continue;
    }
    if (at + 2 < terms.size() && terms[at + 1].word == "for" && measure_meant(terms[at + 2])) {
      measures = {*measure_meant(terms[at + 2])};
    }
    const bool own = measures.contains(rate ? column : Column::kDelay);
    // "Backbone (US)" has no unit of delay.
    const bool applies =
        (term.sense == Sense::kRateUnit) == rate && (own || (rate && measures.empty()));
    const bool scaled =
        line.has(Sense::kOtherUnit) ||
        (term.counted && (line.has(Sense::kUnitWord) || (at > 1 && terms[at - 2].word == "in")));
    if (applies && (scaled || !term.counted)) {
      units.push_back({term.unit, own, scaled});
    }
    if (!term.counted) {
      measures.clear();
    }
  }
}

bool names_rows(const Term& term) {
  return term.word == "row" || term.word == "rows";
}

bool names_axis(const Term& term) {
  return names_rows(term) || term.word == "column" || term.word == "columns" ||
         term.word == "col" || term.word == "cols";
}

// Arrows say what words would.
Phrase with_axes(std::string text) {
  for (const auto& [arrow, word] : {std::pair{"\u2193", " rows "},
                                    {"\u25BC", " rows "},
                                    {"\u25B6", " columns "},
                                    {"\u2192", " columns "}}) {
    if (const std::size_t at = text.find(arrow); at != std::string::npos) {
      text.replace(at, std::string_view(arrow).size(), word);
    }
  }
  return Phrase(text);
}

// In a sentence, "from" and "to" count only if no noun names a side: "Site to site, rows are
// sources".
std::vector<Term> sides_in(const Phrase& phrase) {
  std::vector<Term> sides;
  std::ranges::copy_if(phrase.terms(), std::back_inserter(sides), [](const Term& term) {
    return term.sense == Sense::kFrom || term.sense == Sense::kTo;
  });
  const auto preposition = [](const Term& term) {
    return term.word == "from" || term.word == "to";
  };
  if (!std::ranges::all_of(sides, preposition)) {
    std::erase_if(sides, preposition);
  }
  return sides;
}

// The first side goes with the first axis, whichever of the two is said first.
std::optional<MatrixRows> rows_by_axes(const Phrase& phrase) {
  const std::vector<Term> sides = sides_in(phrase);
  const auto axes = std::ranges::count_if(phrase.terms(), names_axis);
  if (sides.empty() || axes != std::ssize(sides)) {
    return std::nullopt;
  }
  const bool rows_first = names_rows(*std::ranges::find_if(phrase.terms(), names_axis));
  return rows_first == (sides.front().sense == Sense::kFrom) ? MatrixRows::kSources
                                                             : MatrixRows::kTargets;
}

}  // namespace

std::optional<Unit> unit_in(Title title, Column column) {
  std::vector<TitleUnit> units;
  for (const std::string& line : title) {
    add_units(Phrase(line), column, units);
  }
  if (std::ranges::any_of(units, &TitleUnit::own)) {
    std::erase_if(units, [](const TitleUnit& one) { return !one.own; });
  }
  if (std::ranges::any_of(units, [&](const TitleUnit& one) {
        return one.multiple || one.unit != units.front().unit;
      })) {
    throw InputError(
        fmt::format("the text around the table leaves its unit in doubt; give each number its own, "
                    "or if one holds for all, add --unit {}=UNIT",
                    name_of(column)));
  }
  return units.empty() ? std::nullopt : std::optional(units.front().unit);
}

MatrixRows rows_of_matrix(std::string_view corner, std::string_view over, Title title) {
  const Phrase words = with_axes(std::string(corner));
  const std::vector<Term> sides = sides_in(words);
  // In "From -> To" one arrow stands between two sides, and names no axis.
  if (const std::optional<MatrixRows> rows = rows_by_axes(words)) {
    return *rows;
  }
  const Phrase banner(over);
  const bool sources_above = banner.has(Sense::kFrom) && !banner.has(Sense::kTo, Sense::kUnknown);
  for (const std::string& line : title) {
    const Phrase phrase = with_axes(line);
    if (const std::optional<MatrixRows> rows = rows_by_axes(phrase)) {
      return *rows;
    }
  }
  if (sides.empty()) {
    return sources_above ? MatrixRows::kTargets : MatrixRows::kSources;
  }
  // A lone "To" may head the first column or lead into the first row.
  if (sides.size() == 1 && sides.front().sense == Sense::kTo && !sources_above &&
      words.has_only(Sense::kTo, Sense::kNode, Sense::kSite, Sense::kId, Sense::kName)) {
    throw InputError(fmt::format(
        "its corner, {}, could label the rows or the columns; settle it with --matrix-rows "
        "targets or --matrix-rows sources",
        quote(corner)));
  }
  const bool targets = sides.front().sense == Sense::kTo && (sides.size() > 1 || sources_above);
  return targets ? MatrixRows::kTargets : MatrixRows::kSources;
}

Subject subject_of(Title title) {
  std::set<Subject> subjects;
  for (const std::string& line : title) {
    const Phrase phrase(line);
    const std::array<std::pair<bool, Subject>, 4> said{
        {{phrase.has(Sense::kNode, Sense::kSite), Subject::kNodes},
         {phrase.has(Sense::kLink), Subject::kLinks},
         {phrase.has(Sense::kTraffic, Sense::kDemand), Subject::kDemands},
         {phrase.has(Sense::kCapacity, Sense::kDelay, Sense::kRoundTrip, Sense::kLength,
                     Sense::kCost, Sense::kMetric, Sense::kWeight, Sense::kMoney) ||
              phrase.has_word("adjacency"),
          Subject::kOtherMeasure}}};
    for (const auto& [is_said, subject] : said) {
      if (is_said) {
        subjects.insert(subject);
      }
    }
  }
  // Links and demands run between nodes and have measures, so those words say less.
  for (const Subject lesser : {Subject::kNodes, Subject::kOtherMeasure}) {
    if (subjects.size() > 1) {
      subjects.erase(lesser);
    }
  }
  return subjects.size() == 1 ? *subjects.begin() : Subject::kNone;
}

}  // namespace fluxo::formats
