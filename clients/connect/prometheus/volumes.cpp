#include "clients/connect/prometheus/volumes.h"

#include <cmath>
#include <unordered_set>

#include <fmt/format.h>

#include "clients/connect/demands.h"
#include "solver/model/input_error.h"
#include "solver/model/limits.h"

namespace fluxo::connect::traffic {
namespace {

// No overload is so many times the capacity that leaves a demand's source. Such a value is a wrong
// unit, a counter without rate(), or a counter that has jumped.
constexpr double kMostTimesCapacity = 100;
// So many labels name a series in the log.
constexpr std::size_t kLabelsShown = 8;

struct Reading {
  const Series* series;
  Match demand;
  double volume;
};

LeftOut left_out(const Series& series, const Unusable& cause) {
  std::vector<std::string> labels;
  for (const auto& [name, value] : series.labels) {
    if (name != "__name__" && labels.size() < kLabelsShown) {
      labels.push_back(fmt::format("{}={}", printable(name), quote(value)));
    }
  }
  return {cause.kind(),
          fmt::format("the series {{{}}} is left out: {}", fmt::join(labels, ", "), cause.what())};
}

// Sorts the series of one answer.
class Tally {
 public:
  explicit Tally(const v1::Network& network) : network_(&network) {
    for (const v1::Arc& arc : network.arcs()) {
      capacity_from_[arc.source()] += arc.capacity();
    }
  }

  void read(const Series& series, const Matcher& matcher, formats::Unit unit) {
    try {
      if (std::optional<Match> demand = matcher.match(series)) {
        ++series_of_[demand->id];
        const double volume = checked_volume(unit(series.value), demand->source);
        readings_.push_back({&series, std::move(*demand), volume});
      }
    } catch (const Unusable& cause) {
      volumes_.left_out.push_back(left_out(series, cause));
    }
  }

  Volumes finish() && {
    // With a wrong unit, the series that are small enough to pass are just as wrong.
    if (too_large_ > 1 && too_large_ > positive_) {
      throw InputError(fmt::format(
          "most values are over {} times their source's capacity; check --unit, and that the query "
          "gives a rate",
          kMostTimesCapacity));
    }
    for (const Reading& reading : readings_) {
      use(reading);
    }
    for (const v1::Demand& demand : network_->demands()) {
      if (!measured_.contains(&demand) && !belongs_to_router(demand.id())) {
        volumes_.unmeasured.push_back(demand.id());
      }
    }
    return std::move(volumes_);
  }

 private:
  double checked_volume(double volume, const std::string& source) {
    if (!std::isfinite(volume) || volume < 0) {
      throw Unusable(Unusable::Kind::kBadValue,
                     volume < 0 ? "its value is negative" : "its value is no finite number");
    }
    const auto found = capacity_from_.find(source);
    const double capacity = found == capacity_from_.end() ? 0 : found->second;
    if (volume > kLargestQuantity || (capacity > 0 && volume > kMostTimesCapacity * capacity)) {
      ++too_large_;
      throw Unusable(Unusable::Kind::kBadValue,
                     fmt::format("its value is far above the capacity that leaves {}; check --unit",
                                 quote(source)));
    }
    positive_ += volume > 0 ? 1 : 0;
    return volume < kSmallestQuantity ? 0 : volume;
  }

  void use(const Reading& reading) {
    const Match& demand = reading.demand;
    // They may be parts to add up, or copies from two collectors. Only the query can say.
    if (series_of_.at(demand.id) > 1) {
      const Unusable cause(
          Unusable::Kind::kAmbiguous,
          fmt::format("demand {} has several series; join them with sum or max", quote(demand.id)));
      volumes_.left_out.push_back(left_out(*reading.series, cause));
      return;
    }
    ++volumes_.used;
    measured_.insert(demand.known);
    if (demand.known == nullptr && reading.volume > 0) {
      add(demand, reading.volume);
    } else if (demand.known != nullptr && demand.known->volume() != reading.volume) {
      v1::DemandUpdate& update = *volumes_.report.add_changes()->mutable_set_demand();
      update.set_id(demand.id);
      update.set_volume(reading.volume);
    }
  }

  void add(const Match& match, double volume) {
    v1::Demand& demand = *volumes_.additions.add_changes()->mutable_add_demand();
    demand.set_id(match.id);
    demand.set_source(match.source);
    demand.set_target(match.target);
    demand.set_volume(volume);
    if (match.color != 0) {
      demand.set_color(match.color);
    }
  }

  const v1::Network* network_;
  std::unordered_map<std::string_view, double> capacity_from_;
  // By demand id, with those whose value is bad.
  std::unordered_map<std::string, std::size_t> series_of_;
  std::vector<Reading> readings_;
  std::unordered_set<const v1::Demand*> measured_;
  std::size_t too_large_ = 0;
  std::size_t positive_ = 0;
  Volumes volumes_;
};

}  // namespace

Volumes volumes_in(const std::vector<Series>& answer, formats::Unit unit,
                   const MatchSettings& settings, const v1::Network& network) {
  const Matcher matcher(settings, network, answer);
  Tally tally(network);
  for (const Series& series : answer) {
    tally.read(series, matcher, unit);
  }
  return std::move(tally).finish();
}

}  // namespace fluxo::connect::traffic
