#include "clients/formats/tables/fields.h"

#include <algorithm>
#include <charconv>
#include <set>

#include "clients/formats/tables/words/cells.h"
#include "clients/formats/tables/words/phrase.h"
#include "clients/formats/tables/words/ranking.h"
#include "clients/formats/tables/words/titles.h"

namespace fluxo::formats {
namespace {

constexpr std::size_t kMostListedColumns = 40;

std::string called(std::span<const Surveyed> columns, std::size_t place) {
  return columns[place].text.empty() ? fmt::format("column {}", place + 1)
                                     : quote(columns[place].text);
}

// What --column can call it: its heading, or its number if that is empty or not its own.
std::string handle_of(std::span<const Surveyed> columns, std::size_t place) {
  const std::string& text = columns[place].text;
  return text.empty() || std::ranges::count(columns, text, &Surveyed::text) > 1
             ? std::to_string(place + 1)
             : text;
}

std::string made_of(const Surveyed& column, std::optional<Column> use) {
  const Heading& heading = column.heading;
  if (use) {
    return fmt::format("is the {}", name_of(*use));
  }
  if (!heading.instead.empty()) {
    return fmt::format("is not used ({})", heading.instead);
  }
  if (heading.either_rate) {
    return "could be a capacity or a volume";
  }
  if (heading.column) {
    return fmt::format("could be the {}", name_of(*heading.column));
  }
  return heading.side == Side::kNone ? "is not used" : "could be an end";
}

bool is_listed_field(Column column) {
  return column == Column::kStatus || column == Column::kDown || column == Column::kDrained ||
         column == Column::kRiskGroups;
}

bool is_of_one_direction(std::string_view heading) {
  const Phrase phrase(heading);
  return phrase.has(Sense::kSideA, Sense::kSideB) || phrase.has_word("reverse");
}

bool is_round_trip_by_title(Title title, std::string_view heading) {
  return !Phrase(heading).has_word("oneway") &&
         std::ranges::any_of(
             title, [](const std::string& line) { return Phrase(line).has(Sense::kRoundTrip); });
}

// For a column that is not used, but may change what the others mean.
void warn_of_unused(const Table& table, const Surveyed& column) {
  const bool several = std::ranges::any_of(column.cells, [](std::string_view cell) {
    return is_number(cell) && cell != "0" && cell != "1";
  });
  if (column.heading.topic == Topic::kCount && several &&
      (table.has(Column::kCapacity) || table.has(Column::kVolume))) {
    table.reading().warn(
        fmt::format("{} is not used; if it multiplies the row's rate, write that as in 2x100G",
                    quote(column.text)));
  }
  if (table.has(Column::kCost) && Phrase(column.text).key() == "currency") {
    table.reading().warn(
        "its cost seems to be a price, and is used as the routing metric; --column cost=none "
        "leaves it out");
  }
}

}  // namespace

std::string listing_of(std::span<const Surveyed> columns,
                       std::span<const std::optional<Column>> uses) {
  std::vector<std::string> parts;
  for (std::size_t place = 0; place < std::min(columns.size(), kMostListedColumns); ++place) {
    parts.push_back(
        fmt::format("{} {}", called(columns, place),
                    made_of(columns[place], uses.empty() ? std::nullopt : uses[place])));
  }
  return fmt::format("Its columns: {}{}", fmt::join(parts, "; "),
                     columns.size() > kMostListedColumns ? "; and more" : "");
}

Fields::Fields(Table& table)
    : table_(&table),
      columns_(survey_of(table.reading(), table.sheet(), table.rows())),
      uses_(columns_.size()) {
  const Reading& reading = table.reading();
  const std::vector<std::string> headings = headings_in(table.sheet(), table.rows());
  for (const ColumnChoice& choice : reading.settings.columns) {
    if (choice.heading ? place_named(reading, choice, headings).has_value()
                       : reading.is_called(choice.file)) {
      reading.findings.flags.insert(choice.text);
    }
  }
}

Ends Fields::take_ends(const KnownNodes* nodes) {
  const Reading& reading = table_->reading();
  std::optional<Ends> ends = ends_by_headings(columns_, nodes);
  ends = ends || nodes == nullptr ? ends : ends_by_cells(columns_, nodes);
  ends = ends ? ends : ends_by_cells(columns_, nullptr);
  if (!ends) {
    throw reading.error(
        "no two columns are a row's ends; name them with --column source=HEADING and --column "
        "target=HEADING");
  }
  const auto flags = [&](std::size_t first, std::size_t second) {
    return fmt::format(
        "{} {}", column_flag(table_->reading(), Column::kSource, handle_of(columns_, first)),
        column_flag(table_->reading(), Column::kTarget, handle_of(columns_, second)));
  };
  const std::string taken =
      fmt::format("{} and {} are taken as the ends", called(columns_, ends->first),
                  called(columns_, ends->second));
  if (const auto rival = ends->rival) {
    for (const auto& [one, other] :
         {std::pair(ends->first, rival->first), {ends->second, rival->second}}) {
      if (one != other && lowercase(columns_[one].text) == lowercase(columns_[other].text)) {
        throw reading.error(fmt::format("column {} appears twice", called(columns_, one)));
      }
    }
    reading.warn(fmt::format("{}, and not {} and {}; settle it with {} or {}", taken,
                             called(columns_, rival->first), called(columns_, rival->second),
                             flags(ends->first, ends->second), flags(rival->first, rival->second)));
  } else if (ends->by_cells) {
    reading.warn(fmt::format("{}, in that order, by their cells alone; settle it with {}", taken,
                             flags(ends->first, ends->second)));
  }
  take(Column::kSource, ends->first);
  take(Column::kTarget, ends->second);
  return *ends;
}

std::vector<const Heading*> Fields::free_headings() const {
  static const Heading taken;
  std::vector<const Heading*> headings;
  headings.reserve(columns_.size());
  for (std::size_t place = 0; place < columns_.size(); ++place) {
    headings.push_back(uses_[place] ? &taken : &columns_[place].heading);
  }
  return headings;
}

std::optional<std::size_t> Fields::choose(Column column) const {
  const Reading& reading = table_->reading();
  const auto [best, rival, tie, needed] = rank_for(column, free_headings());
  if (!best) {
    return std::nullopt;
  }
  const Surveyed& chosen = columns_[*best];
  const bool is_name = column == Column::kId || column == Column::kLink;
  if (rival && (tie || !is_name) &&
      (columns_[*rival].cells != chosen.cells ||
       columns_[*rival].heading.unit != chosen.heading.unit)) {
    std::string doubt = doubt_between(table_->reading(), column, tie,
                                      {called(columns_, *best), handle_of(columns_, *best)},
                                      {called(columns_, *rival), handle_of(columns_, *rival)});
    if (is_of_one_direction(chosen.text) || is_of_one_direction(columns_[*rival].text)) {
      doubt += ". If they are a row's two directions, give each direction a row of its own";
    }
    if (tie && needed) {
      throw reading.error(doubt);
    }
    reading.warn(tie ? doubt + ". Until then neither is used" : doubt);
    return tie ? std::nullopt : best;
  }
  // Volumes of 1 and 2 are no coincidence worth a word.
  const bool trivial = chosen.cells.size() < 3 && chosen.heading.rank;
  if ((chosen.heading.trust == Heading::Trust::kLastResort || !chosen.heading.instead.empty()) &&
      !chosen.heading.named && !trivial && chosen.heading.instead != "text" &&
      !std::ranges::all_of(chosen.cells, &std::string_view::empty)) {
    reading.warn(fmt::format("{} is taken as the {} for want of another{}{}; settle it with {}",
                             called(columns_, *best), name_of(column),
                             chosen.heading.instead.empty() ? "" : ", though it looks like ",
                             chosen.heading.instead,
                             column_flag(table_->reading(), column, handle_of(columns_, *best))));
  }
  return best;
}

// The next column, or else the only one that has such units.
std::optional<std::size_t> Fields::unit_place(Column column, std::size_t place) const {
  std::vector<std::size_t> places;
  for (std::size_t at = 0; at < columns_.size(); ++at) {
    const Surveyed& other = columns_[at];
    if (other.heading.column != Column::kUnit || uses_[at]) {
      continue;
    }
    const bool fits = mostly(other, [&](std::string_view cell) {
      return cell.size() > 1 && unit_named(measure_of(column), cell);
    });
    // "GB" next to a volume is its unit too, and so an error.
    if (at == place + 1 && (fits || measure_of(column) == Measure::kRate)) {
      return at;
    }
    const std::optional<Column> before = at > 0 ? columns_[at - 1].heading.column : std::nullopt;
    const bool owned = before && measure_of(*before) == measure_of(column);
    if (fits && (other.named() || !owned)) {
      places.push_back(at);
    }
  }
  return places.size() == 1 ? std::optional(places.front()) : std::nullopt;
}

void Fields::take(Column column, std::size_t place) {
  const Heading& heading = columns_[place].heading;
  if (heading.named && !heading.instead.empty() && !table_->reading().given_unit(column)) {
    throw table_->reading().error(
        fmt::format("{0} is {1}; say what 1 in it stands for, as in --unit \"{2}={3}\"",
                    called(columns_, place), heading.instead, name_of(column),
                    measure_of(column) == Measure::kRate ? "100 Mbps" : "10 us"));
  }
  Table::Binding binding{place};
  uses_[place] = column;
  binding.ticked = is_ticked(columns_[place]);
  if (measure_of(column) != Measure::kPlain) {
    binding = {
        place, heading.unit, heading.unit ? std::nullopt : unit_place(column, place),
        heading.round_trip || (measure_of(column) == Measure::kDelay &&
                               is_round_trip_by_title(table_->title(), columns_[place].text))};
  }
  if (binding.unit_place) {
    uses_[*binding.unit_place] = Column::kUnit;
  }
  if (binding.round_trip) {
    table_->reading().note(
        fmt::format("{} is for a round trip, so half of it counts", called(columns_, place)));
  }
  table_->bind(column, binding);
}

// If just two columns could hold the number, and one of them is for the way back.
bool Fields::take_both_ways(Column column) {
  std::vector<std::size_t> places;
  for (std::size_t place = 0; place < columns_.size(); ++place) {
    const Heading& heading = columns_[place].heading;
    if (!uses_[place] && heading.could_be(column) && heading.trust <= Heading::Trust::kWeak) {
      places.push_back(place);
    }
  }
  const auto way = [&](std::size_t place) { return columns_[place].heading.way; };
  if (column == Column::kMaxDelay || places.size() != 2 || way(places[0]) == way(places[1])) {
    return false;
  }
  std::ranges::sort(places, {}, way);
  take(column, places[0]);
  take(column, places[1]);
  table_->reading().note(fmt::format("{} is for the way back", called(columns_, places[1])));
  return true;
}

bool Fields::take(Column column) {
  if (take_both_ways(column)) {
    return true;
  }
  if (column == Column::kIgpMetric) {
    for (const std::size_t place : igp_metrics_among(free_headings())) {
      take(column, place);
    }
  }
  if (is_listed_field(column)) {
    for (std::size_t place = 0; place < columns_.size(); ++place) {
      const Heading& heading = columns_[place].heading;
      if (!uses_[place] && heading.column == column && heading.trust == Heading::Trust::kFull) {
        take(column, place);
      }
    }
  } else if (const std::optional<std::size_t> place = choose(column)) {
    take(column, *place);
  }
  if (!table_->has(column) && measure_of(column) != Measure::kRate) {
    warn_of_misses(column);
  }
  return table_->has(column);
}

void Fields::take_if_whole(Column column, std::initializer_list<std::string_view> headings,
                           std::uint32_t least, std::uint32_t most) {
  const Reading& reading = table_->reading();
  if (std::ranges::any_of(reading.settings.columns, [&](const ColumnChoice& choice) {
        return choice.column == column && reading.is_called(choice.file);
      })) {
    take(column);
    return;
  }
  const auto fits = [&](std::size_t place) {
    bool any = false;
    for (std::size_t at = table_->rows().body; at < table_->rows().end; ++at) {
      std::string_view cell = Table::Row(*table_, at).cell(place);
      // pandas writes whole numbers so if their column has an empty cell.
      cell.remove_suffix(cell.size() > 2 && cell.ends_with(".0") ? 2 : 0);
      std::uint32_t value = 0;
      const auto [end, error] = std::from_chars(cell.begin(), cell.end(), value);
      if (!cell.empty() &&
          (error != std::errc() || end != cell.end() || value < least || value > most)) {
        return false;
      }
      any = any || !cell.empty();
    }
    return any;
  };
  for (std::size_t place = 0; place < columns_.size() && !table_->has(column); ++place) {
    if (!uses_[place] && !columns_[place].named() &&
        std::ranges::count(headings, Phrase(columns_[place].text).key()) > 0 && fits(place)) {
      take(column, place);
    }
  }
}

void Fields::warn_of_misses(Column column) const {
  for (std::size_t place = 0; place < columns_.size(); ++place) {
    const Surveyed& missed = columns_[place];
    if (!uses_[place] &&
        ((missed.heading.column == column && missed.heading.trust == Heading::Trust::kNone) ||
         missed.resembles == column)) {
      const bool readable = missed.resembles || mostly(missed, [](std::string_view cell) {
                              return is_number(without_currency(cell));
                            });
      table_->reading().warn(fmt::format(
          "{} is not understood ({}), and is not used; settle it with {}{}",
          called(columns_, place),
          missed.resembles ? "its cells look like a status" : missed.heading.instead,
          readable ? column_flag(table_->reading(), column, handle_of(columns_, place)) + " or "
                   : "",
          column_flag(table_->reading(), column, "none")));
    }
  }
}

bool Fields::repeats(Column column) const {
  const std::optional<std::size_t> best = rank_for(column, free_headings()).best;
  std::set<std::string_view> seen;
  return best && !columns_[*best].named() &&
         std::ranges::any_of(columns_[*best].cells, [&](std::string_view cell) {
           return !cell.empty() && !seen.insert(cell).second;
         });
}

void Fields::settle() {
  const Reading& reading = table_->reading();
  std::vector<std::string> taken;
  std::vector<std::string> ignored;
  std::vector<std::size_t> numbers;
  for (std::size_t place = 0; place < columns_.size(); ++place) {
    const Surveyed& column = columns_[place];
    const std::optional<Column> use = uses_[place];
    if (!use && column.named()) {
      throw reading.error(fmt::format("--column makes {} the {}, which this table has no use for",
                                      called(columns_, place), name_of(*column.named())));
    }
    if (!use) {
      warn_of_unused(*table_, column);
      if (!column.text.empty() || !std::ranges::all_of(column.cells, &std::string_view::empty)) {
        ignored.push_back(called(columns_, place));
      }
      continue;
    }
    if (!column.heading.rank) {
      taken.push_back(fmt::format("{} is the {}", called(columns_, place), name_of(*use)));
    }
    if (holds_numbers(*use)) {
      numbers.push_back(place);
    }
  }
  if (!taken.empty()) {
    reading.note(fmt::format("{}", fmt::join(taken, ", ")));
  }
  if (!ignored.empty()) {
    reading.note(fmt::format("{} not used: {}",
                             ignored.size() == 1 ? "this column is" : "these columns are",
                             fmt::join(ignored, ", ")));
  }
  table_->settle_mark(numbers);
}

std::string Fields::listing() const {
  return listing_of(columns_, uses_);
}

}  // namespace fluxo::formats
