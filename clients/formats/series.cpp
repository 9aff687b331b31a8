#include "clients/formats/series.h"

#include <algorithm>
#include <array>
#include <optional>
#include <unordered_map>
#include <unordered_set>

#include <fmt/core.h>

#include "clients/formats/table_rows.h"

namespace fluxo::formats {
namespace {

enum Column : std::uint8_t { kSource, kTarget, kVolume, kTime };
constexpr std::array<std::string_view, 4> kColumnNames{"source", "target", "volume", "time"};

std::string lowercase(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  }
  return result;
}

class SeriesReader {
 public:
  explicit SeriesReader(const NodeList& nodes) {
    for (const v1::Node& node : nodes) {
      nodes_.insert(node.id());
    }
  }

  void read(std::size_t line, std::span<const std::string> cells) {
    if (width_ == 0) {
      read_header(cells);
    } else {
      read_demand(line, cells);
    }
  }

  std::vector<Matrix> matrices() && { return std::move(matrices_); }

 private:
  void read_header(std::span<const std::string> cells) {
    while (cells.back().empty()) {
      cells = cells.first(cells.size() - 1);
    }
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const auto* known = std::ranges::find(kColumnNames, lowercase(cells[i]));
      if (known == kColumnNames.end()) {
        throw InputError(fmt::format(
            "unknown column {}; the columns are time, source, target and volume", quote(cells[i])));
      }
      if (std::exchange(places_.at(static_cast<std::size_t>(known - kColumnNames.begin())), i)) {
        throw InputError(fmt::format("column {} appears twice", quote(cells[i])));
      }
    }
    for (const Column column : {kSource, kTarget, kVolume}) {
      if (!places_.at(column)) {
        throw InputError(fmt::format("column {} is missing", quote(kColumnNames.at(column))));
      }
    }
    width_ = cells.size();
  }

  void read_demand(std::size_t line, std::span<const std::string> cells) {
    if (cells.size() < width_ || !std::ranges::all_of(cells.subspan(width_), &std::string::empty)) {
      throw InputError(
          fmt::format("the row has {} cells, but the header has {}", cells.size(), width_));
    }
    const auto cell = [&](Column column) -> std::string {
      const std::optional<std::size_t> place = places_.at(column);
      if (place && cells[*place].empty()) {
        throw InputError(fmt::format("{} is empty", kColumnNames.at(column)));
      }
      return place ? cells[*place] : "";
    };
    const auto [step, is_new] = steps_.try_emplace(cell(kTime), matrices_.size());
    if (is_new) {
      matrices_.push_back({step->first});
      lines_.emplace_back();
    }
    v1::Demand& demand = *matrices_[step->second].traffic.add_demands();
    demand.set_source(known_node("source", cell(kSource)));
    demand.set_target(known_node("target", cell(kTarget)));
    demand.set_volume(parse_quantity("volume", cell(kVolume)));
    demand.set_id(demand.source() + ">" + demand.target());
    if (const auto [first, added] = lines_[step->second].emplace(demand.id(), line); !added) {
      throw InputError(fmt::format("demand {} is already on line {}{}", quote(demand.id()),
                                   first->second, places_[kTime] ? ", at the same time" : ""));
    }
  }

  std::string known_node(std::string_view field, std::string name) const {
    if (!nodes_.contains(name)) {
      Suggestion suggestion(name);
      for (const std::string_view node : nodes_) {
        suggestion.consider(node);
      }
      throw InputError(fmt::format("{}: unknown node {}{}", field, quote(name), suggestion.hint()));
    }
    return name;
  }

  std::unordered_set<std::string_view> nodes_;
  std::array<std::optional<std::size_t>, kColumnNames.size()> places_;
  std::size_t width_ = 0;
  std::vector<Matrix> matrices_;
  std::unordered_map<std::string, std::size_t> steps_;
  // Per matrix, the line of each of its demands. The keys point into matrices_'s demands.
  std::vector<std::unordered_map<std::string_view, std::size_t>> lines_;
};

}  // namespace

bool is_series(const Document& document) {
  const std::size_t start = document.text.find_first_not_of(" \t\r\n");
  const std::string header = lowercase(
      std::string_view(document.text).substr(start, document.text.find('\n', start) - start));
  return std::ranges::any_of(
      kColumnNames, [&](std::string_view name) { return header.find(name) != std::string::npos; });
}

std::vector<Matrix> read_series(const Document& document, const NodeList& nodes) {
  SeriesReader reader(nodes);
  read_rows(document, [&](std::size_t line, std::span<const std::string> cells) {
    try {
      reader.read(line, cells);
    } catch (const InputError& error) {
      throw document.error(line, error.what());
    }
  });
  std::vector<Matrix> matrices = std::move(reader).matrices();
  if (matrices.empty()) {
    throw InputError(document.name + ": the table has no rows below its header");
  }
  return matrices;
}

}  // namespace fluxo::formats
