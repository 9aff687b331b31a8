#include "clients/formats/research/sndlib_builder.h"

#include <algorithm>
#include <limits>
#include <set>

namespace fluxo::formats {

void SndlibBuilder::set_meta(std::string_view key, std::string_view value) {
  if (key == "time") {
    time_ = value;
  } else if (key == "unit") {
    const std::optional<Unit> unit = unit_named(Measure::kRate, value);
    if (!unit) {
      throw InputError(fmt::format("unit must be one such as MBITPERSEC, not {}", quote(value)));
    }
    unit_ = unit;
  }
}

void SndlibBuilder::add_link(const std::string& id, const std::string& source,
                             const std::string& target, double capacity, double cost) {
  if (link_names_.take(id) != id) {
    throw InputError(fmt::format("link {} is listed twice", quote(id)));
  }
  v1::Arc& link = links_.emplace_back();
  link.set_id(id);
  link.set_source(topology_.id_of("source", source));
  link.set_target(topology_.id_of("target", target));
  if (capacity > 0) {
    link.set_capacity(unit_.value_or(Unit())(capacity));
  }
  link.set_cost(cost);
}

void SndlibBuilder::add_demand(const std::string& id, const std::string& source,
                               const std::string& target, double routing_unit, double value,
                               std::string_view hops) {
  if (routing_unit == 0 && value > 0) {
    throw InputError("the routing unit is 0, which leaves no traffic; write 1 for none");
  }
  routing_units_ = routing_units_ || routing_unit != 1;
  v1::Demand& demand = *traffic_.add_demands();
  demand.set_id(id);
  demand.set_source(topology_.id_of("source", source));
  demand.set_target(topology_.id_of("target", target));
  demand.set_volume(unit_.value_or(Unit())(routing_unit * value));
  if (!hops.empty() && hops != "UNLIMITED") {
    demand.set_max_hops(static_cast<std::uint32_t>(std::min<std::size_t>(
        parse_count("the hop limit", hops), std::numeric_limits<std::uint32_t>::max())));
  }
}

Direction SndlibBuilder::direction(const Reading& reading) const {
  if (reading.settings.direction) {
    return *reading.settings.direction;
  }
  std::set<std::pair<std::string_view, std::string_view>> ends;
  for (const v1::Arc& link : links_) {
    ends.emplace(link.source(), link.target());
  }
  const bool both = std::ranges::all_of(
      ends, [&](const auto& one) { return ends.contains({one.second, one.first}); });
  if (!links_.empty()) {
    reading.note(both ? "it lists every link both ways round, so each is a one-way arc"
                      : "each link has an arc each way");
  }
  return both ? Direction::kOneWay : Direction::kTwoWay;
}

Sndlib SndlibBuilder::finish(const Reading& reading) && {
  const Direction way = direction(reading);
  const bool by_hops = 2 * std::ranges::count(links_, 0, &v1::Arc::cost) > std::ssize(links_);
  if (by_hops) {
    reading.note("most of its routing costs are 0 or absent, so each hop costs 1");
  }
  if (const auto bare = std::ranges::count(links_, false, &v1::Arc::has_capacity); bare > 0) {
    reading.note(fmt::format(
        "{} links have no installed capacity; the modules on offer do not count", bare));
  }
  if (routing_units_) {
    reading.note("a demand's volume is its value times its routing unit");
  }
  if (unit_) {
    reading.converts(Measure::kRate);
  }
  if (paths_) {
    reading.warn("its admissible paths are ignored, so demands may take others");
  }
  for (v1::Arc& link : links_) {
    link.set_cost(by_hops ? 1 : link.cost());
    topology_.add_edge(std::move(link), way);
  }
  Sndlib result{std::move(topology_).finish(reading), time_};
  result.network.mutable_demands()->Swap(traffic_.mutable_demands());
  return result;
}

}  // namespace fluxo::formats
