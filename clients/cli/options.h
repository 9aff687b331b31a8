#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "clients/api/settings.h"
#include "clients/cli/flags/method.h"
#include "clients/cli/flags/requirements.h"
#include "clients/formats/reading.h"
#include "fluxo/v1/change.pb.h"
#include "fluxo/v1/planning.pb.h"
#include "solver/analysis/generate.h"
#include "solver/analysis/solve.h"

namespace fluxo::cli {

// What the command line says. Each command reads only the options that it declares.
struct Options {
  api::Settings server = api::settings_from_environment();
  bool json = false;
  bool csv = false;
  bool routes = false;

  std::vector<std::string> files;
  double scale = 1;
  formats::ReadSettings reading;

  PolicyUpdate policy;
  Method method = Method::kIls;
  Preset preset = Preset::kDefault;
  // Edits to the method's parameters.
  std::vector<std::function<void(Parameters&)>> tuning;
  std::optional<double> time_limit;
  std::optional<std::uint64_t> iterations;
  std::optional<std::size_t> threads;
  std::uint64_t seed = 1;

  // The demand, link or node to change, or the file of a backup or of `apply`.
  std::string name;
  // Of a link whose other end is `name`.
  std::optional<std::string> far_end;
  // The fields that flags give.
  v1::DemandUpdate demand;
  v1::ArcGroupUpdate link;
  v1::NodeUpdate node;
  // Of a new link or node.
  bool drained = false;
  bool one_way = false;
  bool cascade = false;
  bool merge = false;
  bool keep_states = false;
  bool allow_removal = false;
  std::optional<std::uint64_t> to_revision;
  bool undo_volumes = false;
  bool undo_failures = false;

  std::optional<std::string> scenario_file;
  // Those that flags add to it.
  std::vector<v1::Change> changes;
  Requirements requirements;
  std::vector<v1::FailureKind> failure_kinds;
  // How many of the worst failures to re-optimise.
  std::uint32_t settle = 0;
  std::optional<std::uint32_t> upgrades;
  std::optional<double> upgrade_share;
  bool dry_run = false;
  bool exclude_traffic = false;

  std::optional<std::string> svg;
  std::optional<std::string> select;

  std::optional<std::size_t> nodes;
  std::size_t degree = 4;
  GravityOptions gravity;

  double interval = 1;
  std::optional<std::size_t> top;
};

}  // namespace fluxo::cli
