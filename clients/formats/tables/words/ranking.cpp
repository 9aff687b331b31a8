#include "clients/formats/tables/words/ranking.h"

#include <algorithm>
#include <cctype>
#include <vector>

#include <fmt/format.h>

#include "solver/model/input_error.h"

namespace fluxo::formats {
namespace {

bool goes_before(Column column, const Heading& one, const Heading& other) {
  if (one.named != other.named) {
    return one.named;
  }
  const auto outweighs = [](const Heading& sure, const Heading& weak) {
    return weak.trust == Heading::Trust::kWeak && weak.topic != Topic::kDemand && sure.unit;
  };
  if (outweighs(one, other) || outweighs(other, one)) {
    return outweighs(one, other);
  }
  if (one.rank && other.rank) {
    return *one.rank < *other.rank;
  }
  // Peak, average and contracted traffic are all as good.
  const int gain = column == Column::kVolume ? 0 : other.family - one.family;
  return gain >= 0 && !other.rank && (gain > 0 || one.rank);
}

}  // namespace

Verdict rank_for(Column column, std::span<const Heading* const> headings) {
  std::vector<std::size_t> places;
  for (const Heading::Trust least : {Heading::Trust::kWeak, Heading::Trust::kLastResort}) {
    for (std::size_t at = 0; at < headings.size(); ++at) {
      if (headings[at]->could_be(column) && headings[at]->trust <= least) {
        places.push_back(at);
      }
    }
    if (!places.empty()) {
      break;
    }
  }
  const auto take_best = [&] {
    const auto best = std::ranges::min_element(places, [&](std::size_t one, std::size_t other) {
      return goes_before(column, *headings[one], *headings[other]);
    });
    const std::optional<std::size_t> place =
        best == places.end() ? std::nullopt : std::optional(*best);
    std::erase(places, place);
    return place;
  };
  Verdict verdict{take_best()};
  const auto unbeaten = std::ranges::find_if(places, [&](std::size_t at) {
    return !goes_before(column, *headings[*verdict.best], *headings[at]);
  });
  verdict.tie = unbeaten != places.end();
  // A table can do without its delays, and without what may be no metric at all.
  verdict.needed =
      verdict.best && measure_of(column) != Measure::kDelay &&
      (column != Column::kCost || headings[*verdict.best]->trust == Heading::Trust::kFull);
  verdict.rival = verdict.tie ? *unbeaten : take_best();
  return verdict;
}

std::vector<std::size_t> igp_metrics_among(std::span<const Heading* const> headings) {
  const Verdict cost = rank_for(Column::kCost, headings);
  std::vector<std::size_t> places;
  for (std::size_t at = 0; at < headings.size(); ++at) {
    const Heading& one = *headings[at];
    if (one.of_igp && one.trust == Heading::Trust::kFull && at != cost.best) {
      places.push_back(at);
    }
  }
  const auto way = [&](std::size_t at) { return headings[at]->way; };
  std::ranges::sort(places, {}, way);
  const bool rivals = cost.tie && std::ranges::count(places, cost.rival) > 0;
  const bool clear =
      !places.empty() && way(places.front()) == Way::kThere &&
      (places.size() == 1 || (places.size() == 2 && way(places.back()) == Way::kBack));
  return clear && !rivals ? places : std::vector<std::size_t>();
}

std::string column_flag(const Reading& reading, Column column, std::string_view heading) {
  const std::string value = fmt::format("{}{}={}", reading.flag_prefix(), name_of(column), heading);
  const bool bare = std::ranges::all_of(value, [](char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 ||
           std::string_view("_-.:=").find(c) != std::string_view::npos;
  });
  return "--column " + (bare ? value : quote(value));
}

std::string doubt_between(const Reading& reading, Column column, bool tie, const Contender& best,
                          const Contender& rival) {
  const std::string doubt = tie ? fmt::format("{} and {} could both be the {}", best.called,
                                              rival.called, name_of(column))
                                : fmt::format("{} is taken as the {}, and not {}", best.called,
                                              name_of(column), rival.called);
  return fmt::format("{}; settle it with {} or {}", doubt,
                     column_flag(reading, column, best.handle),
                     column_flag(reading, column, rival.handle));
}

}  // namespace fluxo::formats
