#pragma once

#include <string>

#include "proto/program/logging.h"

namespace CLI {
class App;
}

// What the command lines of fluxod and fluxo-connect have in common.
namespace fluxo {

// The exit status for a mistake in the flags or the config file, which a restart would not mend.
constexpr int kWrongUsage = 2;

// Gives the program --version, defaults in its help, and errors that show no password.
void prepare_flags(CLI::App& program);

void declare_config_flag(CLI::App& app, std::string& path);
void declare_log_flags(CLI::App& app, LogSettings& settings);
// A flag that names a file, under this heading of the help.
void declare_file_flag(CLI::App& app, const std::string& heading, const std::string& flag,
                       std::string& path, const std::string& help);

}  // namespace fluxo
