#include "clients/cli/flags/choices.h"

#include <fmt/format.h>

#include "clients/cli/flags/values.h"
#include "clients/cli/views/names.h"
#include "proto/wire/install_words.h"
#include "solver/model/input_error.h"

namespace fluxo::cli {
namespace {

constexpr std::array<Named<Method>, 9> kMethods{{{Method::kConstruct, "construct"},
                                                 {Method::kDescent, "descent"},
                                                 {Method::kRandomDescent, "random-descent"},
                                                 {Method::kIls, "ils"},
                                                 {Method::kGa, "ga"},
                                                 {Method::kGaIls, "ga-ils"},
                                                 {Method::kShortestPath, "shortest-path"},
                                                 {Method::kCspf, "cspf"},
                                                 {Method::kIgp, "igp"}}};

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

constexpr std::array<Named<formats::Direction>, 2> kDirections{
    {{formats::Direction::kOneWay, "one-way"}, {formats::Direction::kTwoWay, "two-way"}}};

constexpr std::array<Named<formats::DecimalMark>, 2> kDecimalMarks{
    {{formats::DecimalMark::kPoint, "point"}, {formats::DecimalMark::kComma, "comma"}}};

constexpr std::array<Named<formats::DateOrder>, 2> kDateOrders{
    {{formats::DateOrder::kDayFirst, "day-first"},
     {formats::DateOrder::kMonthFirst, "month-first"}}};

constexpr std::array<Named<formats::MatrixRows>, 2> kMatrixRows{
    {{formats::MatrixRows::kSources, "sources"}, {formats::MatrixRows::kTargets, "targets"}}};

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

Forwarding forwarding_named(const std::string& name) {
  return value_named(kForwardings, name);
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

v1::InstallState install_state_named(const std::string& name) {
  return value_named(wire::kInstallStates, name);
}

std::string method_name(Method method) {
  return name_in(kMethods, method);
}

}  // namespace fluxo::cli
