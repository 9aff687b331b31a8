#include "clients/connect/prometheus/matcher.h"

#include <algorithm>
#include <charconv>

#include <fmt/core.h>

#include "clients/connect/demands.h"
#include "solver/model/input_error.h"
#include "solver/model/limits.h"

namespace fluxo::connect::traffic {
namespace {

Unusable unknown(const std::string& message) {
  return {Unusable::Kind::kUnknown, message};
}

Unusable ambiguous(const std::string& message) {
  return {Unusable::Kind::kAmbiguous, message};
}

Match match_of(const v1::Demand& demand) {
  return {
      .id = demand.id(), .known = &demand, .source = demand.source(), .target = demand.target()};
}

}  // namespace

Matcher::Matcher(const MatchSettings& settings, const v1::Network& network,
                 const std::vector<Series>& answer)
    : settings_(&settings), by_color_(std::ranges::any_of(answer, [&](const Series& series) {
        return !series.label(settings.color_label).empty();
      })) {
  for (const v1::Node& node : network.nodes()) {
    if (!node.router_id().empty() && !nodes_.emplace(node.router_id(), &node).second) {
      nodes_[node.router_id()] = nullptr;
    }
  }
  for (const v1::Node& node : network.nodes()) {
    nodes_[node.id()] = &node;
  }
  for (const v1::Demand& demand : network.demands()) {
    demands_.emplace(demand.id(), &demand);
    by_ends_.emplace(Ends(demand.source(), demand.target()), &demand);
  }
}

std::optional<Match> Matcher::match(const Series& series) const {
  const std::string id = series.label(settings_->demand_label);
  return id.empty() ? by_ends(series) : by_id(id, series);
}

Match Matcher::by_id(const std::string& id, const Series& series) const {
  if (const auto found = demands_.find(id); found != demands_.end()) {
    return match_of(*found->second);
  }
  if (belongs_to_router(id) || series.label(settings_->source_label).empty()) {
    throw unknown("no demand has this id");
  }
  const Ends ends{node_in(series, settings_->source_label),
                  node_in(series, settings_->target_label)};
  Match added{id, nullptr, std::string(ends.first), std::string(ends.second), color_in(series)};
  check_addition(added, ends);
  return added;
}

std::optional<Match> Matcher::by_ends(const Series& series) const {
  const Ends ends{node_in(series, settings_->source_label),
                  node_in(series, settings_->target_label)};
  const std::uint32_t color = color_in(series);
  const v1::Demand* found = nullptr;
  for (auto [one, end] = by_ends_.equal_range(ends); one != end; ++one) {
    const v1::Demand& demand = *one->second;
    if (belongs_to_router(demand.id()) || (by_color_ && own_color(demand.color()) != color)) {
      continue;
    }
    if (found != nullptr) {
      throw ambiguous(fmt::format("it fits several demands, such as {} and {}", quote(found->id()),
                                  quote(demand.id())));
    }
    found = &demand;
  }
  if (found != nullptr) {
    return match_of(*found);
  }
  if (ends.first == ends.second) {
    return std::nullopt;
  }
  Match added{
      fmt::format("{}>{}{}", ends.first, ends.second, color == 0 ? "" : fmt::format("/{}", color)),
      nullptr, std::string(ends.first), std::string(ends.second), color};
  check_addition(added, ends);
  return added;
}

// A new demand must not count the traffic of one that exists.
void Matcher::check_addition(const Match& added, const Ends& ends) const {
  for (auto [one, end] = by_ends_.equal_range(ends); by_color_ && one != end; ++one) {
    const v1::Demand& demand = *one->second;
    if (own_color(demand.color()) == added.color) {
      throw ambiguous(fmt::format("demand {} has these ends and this colour", quote(demand.id())));
    }
  }
  if (!settings_->add_demands) {
    throw unknown("it has no demand; add one, or give --add-demands");
  }
  if (demands_.contains(added.id)) {
    throw ambiguous(fmt::format("it has no demand, and the id {} is taken", quote(added.id)));
  }
  if (added.id.size() > kLongestName || belongs_to_router(added.id)) {
    throw unknown(fmt::format("it has no demand, and {} cannot be an id", quote(added.id)));
  }
}

std::string_view Matcher::node_in(const Series& series, const std::string& label) const {
  const std::string name = series.label(label);
  if (name.empty()) {
    throw unknown(
        fmt::format("it has no label {}, nor {}", quote(label), quote(settings_->demand_label)));
  }
  const auto found = nodes_.find(name);
  if (found == nodes_.end()) {
    throw unknown(fmt::format("no node has the id or the router id {}", quote(name)));
  }
  if (found->second == nullptr) {
    throw ambiguous(fmt::format("several nodes have the router id {}", quote(name)));
  }
  return found->second->id();
}

std::uint32_t Matcher::color_in(const Series& series) const {
  const std::string text = series.label(settings_->color_label);
  std::uint32_t color = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), color);
  if (!text.empty() && (error != std::errc() || end != text.data() + text.size())) {
    throw unknown("its colour is no whole number of 32 bits");
  }
  return own_color(color);
}

std::uint32_t Matcher::own_color(std::uint32_t color) const {
  return color == settings_->default_color ? 0 : color;
}

}  // namespace fluxo::connect::traffic
