#include "clients/formats/tables/rows.h"

#include <algorithm>

namespace fluxo::formats {

namespace {

bool says_total(std::string_view cell) {
  return cell.find("otal") != std::string_view::npos || cell.find("OTAL") != std::string_view::npos;
}

bool is_only_total(std::string_view cell) {
  const std::string word = says_total(cell) ? lowercase(cell) : "";
  return word == "total" || word == "totals" || word == "total:" || word == "subtotal" ||
         word == "grand total";
}

// As in "LON,PAR,Total,10" below the rows for voice and data.
bool sums_up_its_pair(const Table::Row& row) {
  const Table& table = row.table();
  const Table::Row above(row.table(), row.index() - 1);
  const auto same = [&](std::size_t place) { return row.cell(place) == above.cell(place); };
  if (!same(table.place(Column::kTarget)) || !same(table.place(Column::kSource))) {
    return false;
  }
  for (std::size_t place = 0; place < table.width(); ++place) {
    if (is_only_total(row.cell(place)) && !same(place)) {
      return true;
    }
  }
  return false;
}

}  // namespace

bool sums_up(const Table::Row& row, const KnownNodes* nodes) {
  const Table& table = row.table();
  const auto labels_sum = [&](std::string_view cell) {
    return (nodes == nullptr || !nodes->contains(cell)) && is_total(cell);
  };
  const std::array ends{row.cell(table.place(Column::kSource)),
                        row.cell(table.place(Column::kTarget))};
  const auto blank = [](std::string_view cell) { return cell.empty() || is_placeholder(cell); };
  if (std::ranges::none_of(ends, blank)) {
    // A link may well run to Total-HQ, to SUM, or to Total.
    const auto is_sum = [&](std::size_t end) {
      const std::string_view other = ends.at(1 - end);
      const bool summary = is_only_total(other) || other.ends_with(" links") ||
                           other.ends_with(" link") || other.ends_with(" circuits");
      return says_total(ends.at(end)) && labels_sum(ends.at(end)) && (nodes != nullptr || summary);
    };
    return is_sum(0) || is_sum(1) || (row.index() > table.rows().body && sums_up_its_pair(row));
  }
  bool only_numbers = true;
  for (std::size_t place = 0; place < table.width(); ++place) {
    if (labels_sum(row.cell(place))) {
      return true;
    }
    only_numbers = only_numbers && (blank(row.cell(place)) || is_number(row.cell(place)));
  }
  // A sum at the foot of a column needs no label.
  return only_numbers && std::ranges::all_of(ends, &std::string_view::empty) &&
         row.index() + 1 == table.rows().end && row.index() > table.rows().body;
}

std::string_view end_of(const Table::Row& row, Column end) {
  const std::size_t place = row.table().place(end);
  const std::string_view name = row.name(place);
  const bool odd = is_placeholder(name) || name == "\"" || name == "\u3003";
  const std::string word = odd ? lowercase(name) : "";
  // These could be the codes of sites.
  if (word == "nil" || word == "tba" || word == "tbc" || word == "unknown" || word == "null" ||
      is_only_total(name)) {
    row.table().count(row.index(), Severity::kWarning,
                      "with an end that may be no node, but is taken as one");
  } else if (odd) {
    throw InputError(
        fmt::format("{} is {}, which is no node", row.table().label(place), quote(name)));
  }
  return name;
}

Status status_of(const Table::Row& row) {
  Status worst = Status::kUp;
  for (const Table::Binding& binding : row.table().bindings(Column::kStatus)) {
    const std::string_view text = row.cell(binding.place);
    std::optional<Status> status = text.empty() || text == "-" ? Status::kUp : status_in(text);
    if (binding.ticked && (is_tick(text) || text.empty() || is_placeholder(text))) {
      status = is_tick(text) ? Status::kUp : Status::kDown;
    }
    if (!status) {
      row.table().count(row.index(), Severity::kWarning,
                        "taken as up, though their status does not say up, down or drained");
    }
    worst = std::max(worst, status.value_or(Status::kUp));
  }
  return worst;
}

std::optional<Direction> direction_of(const Table::Row& row) {
  const std::string_view text = row.text(Column::kTwoWay);
  if (text.empty()) {
    return std::nullopt;
  }
  const std::optional<bool> both = is_two_way(text);
  if (!both) {
    throw InputError(fmt::format("{} must be one-way or two-way, not {}",
                                 row.table().label(row.table().place(Column::kTwoWay)),
                                 quote(text)));
  }
  return *both ? Direction::kTwoWay : Direction::kOneWay;
}

}  // namespace fluxo::formats
