#include "clients/connect/topology/topology_settings.h"

#include <CLI/CLI.hpp>
#include <fmt/core.h>

#include "clients/formats/text/numbers.h"
#include "solver/model/input_error.h"

namespace fluxo::connect {
namespace {

constexpr const char* kTopologyHeading = "The topology";

void declare_quantity(CLI::App& command, const std::string& flag, const std::string& type,
                      const std::string& help, formats::Measure measure, auto& value) {
  const auto take = [flag, measure, &value](const std::string& text) {
    try {
      value = formats::parse_measure("the value", text, measure);
    } catch (const InputError& error) {
      throw CLI::ValidationError(flag, error.what());
    }
  };
  command.add_option_function<std::string>(flag, take, help)
      ->type_name(type)
      ->group(kTopologyHeading);
}

void declare_wait(CLI::App& command, const std::string& flag, const std::string& help,
                  double& seconds) {
  declare_quantity(command, flag, "SECONDS", help, formats::Measure::kPlain, seconds);
  command.get_option(flag)->default_str(fmt::format("{}", seconds));
}

}  // namespace

void declare_topology_flags(CLI::App& command, TopologySettings& settings) {
  declare_quantity(command, "--default-capacity", "C",
                   "The capacity of a link that has none in its routers or the daemon, such as 10G",
                   formats::Measure::kRate, settings.default_capacity);
  declare_wait(command, "--settle-seconds",
               "How long a database that may still be filling must stop growing before links fail",
               settings.settle_seconds);
  declare_wait(command, "--outage-seconds",
               "How long most of the network must be missing before that is believed",
               settings.outage_seconds);
  declare_wait(command, "--remove-after-seconds",
               "How long a lost link or router stays, marked down; 0 for ever",
               settings.remove_after_seconds);
  command
      .add_flag("--allow-removal", settings.allow_removal,
                "Believe any database at once, even an empty one or that of another network")
      ->group(kTopologyHeading);
  command
      .add_flag("--ignore-depth-limits", settings.ignore_depth_limits,
                "Leave the nodes' max_segments alone")
      ->group(kTopologyHeading);
}

}  // namespace fluxo::connect
