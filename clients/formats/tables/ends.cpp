#include "clients/formats/tables/ends.h"

#include <algorithm>
#include <set>
#include <tuple>

#include "clients/formats/tables/words/cells.h"

namespace fluxo::formats {
namespace {

// More than any table of links or demands has, and few enough to try all pairs.
constexpr std::size_t kMostEndColumns = 24;

// None if the two are no pair. Else the direction that their headings give, if they give one.
std::optional<std::optional<Direction>> pairing(const Surveyed& first, const Surveyed& second) {
  const Side one = first.heading.side;
  const Side other = second.heading.side;
  if (one == Side::kFrom && other == Side::kTo) {
    return Direction::kOneWay;
  }
  const bool numbered = (one == Side::k0 && other == Side::k1) ||
                        (one == Side::k1 && other == Side::k2) ||
                        (one == Side::k0 && lowercase(second.text).ends_with('1'));
  if ((one == Side::kA && other == Side::kB) || numbered) {
    return Direction::kTwoWay;
  }
  const bool starts = one == Side::kFrom || one == Side::kNear ||
                      (one == Side::kNone && first.heading.topic == Topic::kNode &&
                       first.heading.family != 2 && lowercase(first.text) != "name");
  if (starts && (other == Side::kTo || other == Side::kFar)) {
    return std::make_optional<std::optional<Direction>>();
  }
  return std::nullopt;
}

// Dates, times, fractions and addresses.
bool is_punctuated_number(std::string_view cell) {
  return cell.find_first_not_of("0123456789-/:., TZ") == std::string_view::npos &&
         cell.find_first_of("-/:.") != std::string_view::npos;
}

bool holds_nodes(const Surveyed& column, const KnownNodes& nodes) {
  return mostly(column, [&](std::string_view cell) { return nodes.contains(cell); });
}

struct EndPair {
  Ends ends;
  // The lower the better.
  std::tuple<bool, bool, bool, bool, int, bool, std::size_t> score;
  // Whether it could well be meant, if a better one were not there.
  bool likely = false;
};

EndPair scored(std::span<const Surveyed> columns, Ends ends, const KnownNodes* nodes) {
  const Surveyed& first = columns[ends.first];
  const Surveyed& second = columns[ends.second];
  const bool known = nodes != nullptr && holds_nodes(first, *nodes) && holds_nodes(second, *nodes);
  const bool plain = first.heading.rank && second.heading.rank && ends.direction;
  const bool figures = mostly(first, is_punctuated_number) || mostly(second, is_punctuated_number);
  int family = std::max(first.heading.family, second.heading.family);
  // A bare "start" and "end" may be those of a contract.
  family = !ends.direction && family == 0 ? kSiteFamily + 1 : family;
  const bool mixed = first.heading.family != second.heading.family;
  return {ends,
          {!known, !plain, figures, mixed && !plain, plain ? 0 : family,
           ends.direction != Direction::kOneWay,
           plain ? *first.heading.rank + *second.heading.rank : 0},
          !figures && !mixed && family <= kSiteFamily && known == (nodes != nullptr)};
}

std::vector<EndPair> pairs_in(std::span<const Surveyed> columns, const KnownNodes* nodes) {
  const auto candidates = [&](Column end) {
    const bool named = std::ranges::count(columns, end, &Surveyed::named) > 0;
    std::vector<std::size_t> places;
    for (std::size_t place = 0; place < columns.size() && places.size() < kMostEndColumns;
         ++place) {
      const Heading& heading = columns[place].heading;
      if (named
              ? columns[place].named() == end
              : !heading.named && (heading.side != Side::kNone || heading.topic == Topic::kNode)) {
        places.push_back(place);
      }
    }
    return places;
  };
  const std::vector<std::size_t> targets = candidates(Column::kTarget);
  std::vector<EndPair> pairs;
  for (const std::size_t first : candidates(Column::kSource)) {
    for (const std::size_t second : targets) {
      const auto direction = pairing(columns[first], columns[second]);
      const Heading& one = columns[first].heading;
      const Heading& other = columns[second].heading;
      const bool by_user = (one.named && (other.named || other.side != Side::kNone)) ||
                           (other.named && one.side != Side::kNone);
      if (first != second && (direction || by_user)) {
        pairs.push_back(scored(columns, {first, second, direction.value_or(std::nullopt)}, nodes));
      }
    }
  }
  return pairs;
}

bool share_names(const Surveyed& first, const Surveyed& second) {
  const std::set names(first.cells.begin(), first.cells.end());
  std::size_t loops = 0;
  bool shared = false;
  for (std::size_t row = 0; row < first.cells.size(); ++row) {
    loops += first.cells[row] == second.cells[row] ? 1U : 0U;
    shared = shared || (!second.cells[row].empty() && names.contains(second.cells[row]));
  }
  return shared && loops == 0;
}

}  // namespace

std::optional<Ends> ends_by_headings(std::span<const Surveyed> columns, const KnownNodes* nodes) {
  std::vector<EndPair> pairs = pairs_in(columns, nodes);
  if (pairs.empty()) {
    return std::nullopt;
  }
  std::ranges::stable_sort(pairs, {}, &EndPair::score);
  Ends ends = pairs.front().ends;
  for (const EndPair& other : std::span(pairs).subspan(1)) {
    const bool same = columns[other.ends.first].cells == columns[ends.first].cells &&
                      columns[other.ends.second].cells == columns[ends.second].cells;
    // One column of the pair with one of another pair is no choice that anyone means.
    const bool apart = other.ends.first != ends.first && other.ends.second != ends.second;
    const bool twin =
        lowercase(columns[other.ends.first].text) == lowercase(columns[ends.first].text) &&
        lowercase(columns[other.ends.second].text) == lowercase(columns[ends.second].text);
    if (!ends.rival && !same && (twin || (apart && other.likely))) {
      ends.rival = {other.ends.first, other.ends.second};
    }
  }
  // A tunnel runs from head to tail, and graph theory's arc from tail to head.
  if (lowercase(columns[ends.second].text) == "tail" && !columns[ends.second].named() &&
      ends.second < ends.first) {
    std::swap(ends.first, ends.second);
  }
  return ends;
}

std::optional<Ends> ends_by_cells(std::span<const Surveyed> columns, const KnownNodes* nodes) {
  std::vector<std::size_t> places;
  for (std::size_t place = 0; place < columns.size() && places.size() < kMostEndColumns; ++place) {
    const Surveyed& column = columns[place];
    const auto is_name = [&](std::string_view cell) {
      return nodes != nullptr ? nodes->contains(cell) : !cell.empty() && !is_number(cell);
    };
    if (!column.cells.empty() && std::ranges::all_of(column.cells, is_name) && !column.named() &&
        (!column.heading.column || column.heading.topic == Topic::kNode) &&
        column.heading.topic != Topic::kPortOrLength) {
      places.push_back(place);
    }
  }
  std::vector<Ends> found;
  for (std::size_t i = 0; i < places.size(); ++i) {
    for (std::size_t j = i + 1; j < places.size(); ++j) {
      if (nodes != nullptr || share_names(columns[places[i]], columns[places[j]])) {
        found.push_back({.first = places[i], .second = places[j], .by_cells = true});
      }
    }
  }
  return found.size() == 1 ? std::optional(found.front()) : std::nullopt;
}

}  // namespace fluxo::formats
