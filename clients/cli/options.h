#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "clients/api/settings.h"
#include "clients/cli/flags/edit.h"
#include "clients/cli/flags/files.h"
#include "clients/cli/flags/method.h"
#include "clients/cli/flags/requirements.h"
#include "clients/cli/flags/scenario.h"
#include "clients/cli/flags/search.h"
#include "clients/formats/reading.h"
#include "fluxo/v1/change.pb.h"
#include "fluxo/v1/planning.pb.h"
#include "solver/analysis/generate.h"
#include "solver/analysis/solve.h"

namespace fluxo::cli {

// What the command line says. Each command reads only the options that it declares.
struct Options : EditFlags, FileFlags, SearchFlags, MethodFlags {
  bool routes = false;

  PolicyUpdate policy;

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

  bool allow_removal = false;
  std::optional<std::uint64_t> to_revision;
  bool undo_volumes = false;
  bool undo_failures = false;

  ScenarioFlags scenario;
  Requirements requirements;
  std::vector<v1::FailureKind> failure_kinds;
  // How many of the worst failures to re-optimise.
  std::uint32_t settle = 0;
  std::optional<std::uint32_t> upgrades;
  std::optional<double> upgrade_share;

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
