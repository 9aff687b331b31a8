#include "clients/formats/tables/table_kind.h"

#include <algorithm>
#include <filesystem>

namespace fluxo::formats {
namespace {

// What the columns of a table show.
class Signs {
 public:
  explicit Signs(std::span<const Surveyed> columns) : columns_(columns) {}

  template <class Test>
  bool any(Test test) const {
    return std::ranges::any_of(columns_, [&](const Surveyed& one) { return test(one.heading); });
  }
  // Whether some column is surely one of these.
  template <class... Columns>
  bool has(Columns... wanted) const {
    return any([&](const Heading& heading) {
      return ((heading.column == wanted) || ...) && !heading.either_rate &&
             heading.trust <= Heading::Trust::kWeak;
    });
  }
  // The same, for a column with a plain name. `either` asks for one that could be either rate.
  bool has_plain(Column wanted, bool either = false) const {
    return any([&](const Heading& heading) {
      return heading.column == wanted && heading.rank && heading.either_rate == either &&
             heading.trust <= Heading::Trust::kWeak;
    });
  }
  // An empty column counts too, since its links may get the default.
  bool has_capacity() const {
    return has(Column::kCapacity) || any([](const Heading& heading) {
             return heading.column == Column::kCapacity && heading.rank && !heading.either_rate &&
                    heading.instead.empty();
           });
  }
  bool has_rate() const {
    return any([](const Heading& heading) {
      return heading.column && measure_of(*heading.column) == Measure::kRate &&
             heading.trust <= Heading::Trust::kLastResort;
    });
  }
  // Whether a column that is no number of theirs is about it, as "Circuit no." is about links.
  bool about(Topic topic) const {
    return any([&](const Heading& heading) {
      return heading.topic == topic && (!heading.column || !holds_numbers(*heading.column) ||
                                        heading.trust > Heading::Trust::kWeak);
    });
  }
  bool named(Column column) const {
    return std::ranges::count(columns_, column, &Surveyed::named) > 0;
  }

 private:
  std::span<const Surveyed> columns_;
};

// From this lean on, a table holds edges whatever the other files hold.
constexpr int kSureLean = 2;

int lean_of(const Signs& signs, const Ends& ends, Subject subject) {
  const bool capacity = signs.has_capacity();
  const bool limits =
      signs.has(Column::kTime, Column::kDate, Column::kPriority, Column::kMaxDelay,
                Column::kMaxHops, Column::kMaxPaths, Column::kAvoidTags, Column::kAvoidNodes);
  const std::array<std::pair<bool, int>, 10> points{{
      {capacity, 3},
      {signs.has(Column::kCost, Column::kLink, Column::kRiskGroups, Column::kTags), 4},
      {ends.direction == Direction::kTwoWay, 2},
      {signs.about(Topic::kLink), 2},
      {signs.about(Topic::kPortOrLength), 1},
      {subject == Subject::kLinks, 1},
      {subject == Subject::kDemands, -2},
      {signs.about(Topic::kDemand), -2},
      {limits && !capacity, ends.direction == Direction::kTwoWay ? 0 : -2},
      {signs.any([](const Heading& one) { return one.column == Column::kVolume; }), -1},
  }};
  int lean = 0;
  for (const auto& [holds, weight] : points) {
    lean += holds ? weight : 0;
  }
  return lean;
}

// Whether the plain names alone make it a table of demands, or leave that open. Other columns, such
// as an access speed, then do not make it one of links while another file has those.
bool plainly_demands(const Signs& signs, const Ends& ends) {
  const bool volume = signs.has_plain(Column::kVolume) || signs.has_plain(Column::kVolume, true);
  const bool bandwidth = signs.has_plain(Column::kCapacity, true);
  const bool of_links = signs.has_plain(Column::kCost) || signs.has_plain(Column::kLink);
  if (signs.has_plain(Column::kCapacity) || (bandwidth && of_links)) {
    return false;
  }
  return volume || (bandwidth && ends.direction == Direction::kOneWay &&
                    !signs.has_plain(Column::kRiskGroups) && !signs.has_plain(Column::kTags));
}

}  // namespace

Subject subject_of(const Document& document, Title title) {
  const Subject subject = subject_of(title);
  const std::string file = std::filesystem::path(document.name).stem();
  return subject != Subject::kNone || !document.sheet.empty() ? subject : subject_of({&file, 1});
}

void weigh_kind(std::span<const Surveyed> columns, const Ends& ends, Subject subject,
                TableLayout& layout) {
  using Kind = TableLayout::Kind;
  const Signs signs(columns);
  const bool bandwidth = signs.any([](const Heading& one) {
    return one.either_rate && one.column == Column::kCapacity && one.trust <= Heading::Trust::kWeak;
  });
  const bool capacity = signs.has_capacity();
  layout.lean = lean_of(signs, ends, subject);
  if (signs.named(Column::kCapacity) || signs.named(Column::kVolume)) {
    layout.kind = signs.named(Column::kCapacity) ? Kind::kEdges : Kind::kDemands;
    return;
  }
  const bool only_traffic = signs.has(Column::kVolume) && !capacity && !bandwidth;
  if (only_traffic && (signs.has_plain(Column::kVolume) || layout.lean < kSureLean)) {
    layout.kind = Kind::kDemands;
    return;
  }
  const bool plain_ends = columns[ends.first].heading.rank && columns[ends.second].heading.rank;
  if (only_traffic || (plain_ends && plainly_demands(signs, ends))) {
    layout.lean = std::min(layout.lean, kSureLean - 1);
  }
  // With a header and no rate, it has links that get the default capacity.
  const bool headed = !std::ranges::all_of(columns, &std::string::empty, &Surveyed::text);
  const bool bare_links = headed && !signs.has_rate() && layout.lean >= 0;
  layout.kind = layout.lean >= kSureLean || bare_links ? Kind::kEdges : Kind::kEither;
}

bool lists_nodes(std::span<const Surveyed> columns, Subject subject) {
  const Signs signs(columns);
  const bool located = signs.any([](const Heading& one) {
    return one.column == Column::kLatitude;
  }) && signs.any([](const Heading& one) { return one.column == Column::kLongitude; });
  const bool names = signs.has(Column::kId) || signs.about(Topic::kNode);
  const bool sided = signs.any([](const Heading& one) { return one.side != Side::kNone; });
  return (located && columns.size() > 2) || signs.named(Column::kLatitude) ||
         (names && subject == Subject::kNodes && !sided);
}

}  // namespace fluxo::formats
