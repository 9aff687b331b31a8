#include "clients/cli/views/wording.h"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/core.h>

#include "solver/model/figures.h"
#include "solver/model/input_error.h"

namespace fluxo::cli {
namespace {

template <class Value>
using Named = std::pair<Value, std::string_view>;

constexpr std::array<Named<Objective>, 5> kObjectives{
    {{Objective::kCost, "cost"},
     {Objective::kCongestion, "congestion"},
     {Objective::kMaxUtilization, "max-utilization"},
     {Objective::kBalance, "balance"},
     {Objective::kBlend, "blend"}}};
constexpr std::array<Named<Method>, 8> kMethods{{{Method::kConstruct, "construct"},
                                                 {Method::kDescent, "descent"},
                                                 {Method::kRandomDescent, "random-descent"},
                                                 {Method::kIls, "ils"},
                                                 {Method::kGa, "ga"},
                                                 {Method::kGaIls, "ga-ils"},
                                                 {Method::kShortestPath, "shortest-path"},
                                                 {Method::kCspf, "cspf"}}};
constexpr std::array<Named<Preset>, 2> kPresets{
    {{Preset::kDefault, "default"}, {Preset::kClassic, "classic"}}};
constexpr std::array<Named<DemandChoice>, 4> kDemandChoices{
    {{DemandChoice::kRandom, "random"},
     {DemandChoice::kLeastChanged, "least-changed"},
     {DemandChoice::kOverloaded, "overloaded"},
     {DemandChoice::kStaged, "staged"}}};
constexpr std::array<Named<Refinement>, 4> kRefinements{{{Refinement::kNone, "none"},
                                                         {Refinement::kNeighbours, "neighbours"},
                                                         {Refinement::kLevels, "levels"},
                                                         {Refinement::kBoth, "both"}}};

constexpr std::array<Named<OverloadAction>, 2> kOverloadActions{
    {{OverloadAction::kSpread, "spread"}, {OverloadAction::kShed, "shed"}}};
constexpr std::array<Named<Stages>, 3> kStages{
    {{Stages::kAfter, "after"}, {Stages::kImmediate, "immediate"}, {Stages::kBoth, "both"}}};
constexpr std::array<Named<v1::Protection>, 5> kProtections{
    {{v1::PROTECTION_UNSPECIFIED, "none"},
     {v1::PROTECTION_LINK, "link"},
     {v1::PROTECTION_NODE, "node"},
     {v1::PROTECTION_RISK_GROUP, "risk-group"},
     {v1::PROTECTION_ALL, "all"}}};
constexpr std::array<Named<v1::FailureKind>, 3> kFailureKinds{
    {{v1::FAILURE_KIND_LINK, "link"},
     {v1::FAILURE_KIND_NODE, "node"},
     {v1::FAILURE_KIND_RISK_GROUP, "risk-group"}}};

constexpr std::array<Named<formats::Direction>, 2> kDirections{
    {{formats::Direction::kOneWay, "one-way"}, {formats::Direction::kTwoWay, "two-way"}}};
constexpr std::array<Named<formats::DecimalMark>, 2> kDecimalMarks{
    {{formats::DecimalMark::kPoint, "point"}, {formats::DecimalMark::kComma, "comma"}}};
constexpr std::array<Named<formats::DateOrder>, 2> kDateOrders{
    {{formats::DateOrder::kDayFirst, "day-first"},
     {formats::DateOrder::kMonthFirst, "month-first"}}};
constexpr std::array<Named<formats::MatrixRows>, 2> kMatrixRows{
    {{formats::MatrixRows::kSources, "sources"}, {formats::MatrixRows::kTargets, "targets"}}};

template <class Value, std::size_t kCount>
std::string name_in(const std::array<Named<Value>, kCount>& choices, Value value) {
  const auto found = std::ranges::find(choices, value, &Named<Value>::first);
  return std::string(found == choices.end() ? "unknown" : found->second);
}

template <class Choices>
auto value_named(const Choices& choices, const std::string& name) {
  Suggestion suggestion(name);
  std::string list;
  for (const auto& [value, known] : choices) {
    if (known == name) {
      return value;
    }
    suggestion.consider(known);
    list.append(list.empty() ? "" : ", ").append(known);
  }
  throw InputError(fmt::format("{} is not one of {}{}", quote(name), list, suggestion.hint()));
}

}  // namespace

Method method_named(const std::string& name) {
  return value_named(kMethods, name);
}

Preset preset_named(const std::string& name) {
  return value_named(kPresets, name);
}

DemandChoice demand_choice_named(const std::string& name) {
  return value_named(kDemandChoices, name);
}

Refinement refinement_named(const std::string& name) {
  return value_named(kRefinements, name);
}

Objective objective_named(const std::string& name) {
  return value_named(kObjectives, name);
}

OverloadAction overload_action_named(const std::string& name) {
  return value_named(kOverloadActions, name);
}

formats::Direction direction_named(const std::string& name) {
  return value_named(kDirections, name);
}

formats::DecimalMark decimal_named(const std::string& name) {
  return value_named(kDecimalMarks, name);
}

formats::DateOrder date_order_named(const std::string& name) {
  return value_named(kDateOrders, name);
}

formats::MatrixRows matrix_rows_named(const std::string& name) {
  return value_named(kMatrixRows, name);
}

Stages stages_named(const std::string& name) {
  return value_named(kStages, name);
}

v1::Protection protection_named(const std::string& name) {
  return value_named(kProtections, name);
}

v1::FailureKind failure_kind_named(const std::string& name) {
  return value_named(kFailureKinds, name);
}

std::string name_of(Objective objective) {
  return name_in(kObjectives, objective);
}

std::string name_of(Method method) {
  return name_in(kMethods, method);
}

std::string name_of(v1::Protection protection) {
  return name_in(kProtections, protection);
}

std::string name_of(v1::FailureKind kind) {
  return name_in(kFailureKinds, kind);
}

std::string number(double value) {
  const bool whole = value >= 1e5 && value < 1e18;
  std::string text = whole ? fmt::format("{:.0f}", value) : fmt::format("{:.6g}", value);
  if (text.find('e') == std::string::npos) {
    for (std::size_t end = std::min(text.find('.'), text.size()); end > 3; end -= 3) {
      text.insert(end - 3, ",");
    }
  }
  return text;
}

std::string percent(double ratio) {
  return fmt::format("{:.1f}%", 100 * (ratio > kFitRatio ? std::max(ratio, 1.001) : ratio));
}

std::string fine_percent(double ratio) {
  if (ratio > 0 && ratio < 1e-6) {
    return "<0.0001%";
  }
  return ratio >= 0.1 ? percent(ratio) : fmt::format("{:.2g}%", 100 * ratio);
}

std::string counted(std::size_t count, const std::string& noun) {
  return fmt::format("{} {}{}", number(static_cast<double>(count)), noun, count == 1 ? "" : "s");
}

}  // namespace fluxo::cli
