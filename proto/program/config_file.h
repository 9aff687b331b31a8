#pragma once

#include <string>

#include <CLI/App.hpp>

namespace fluxo {

// Gives the app's options that the command line has left alone their values from a TOML file, whose
// keys are the flags' names. Throws a CLI::ParseError that names the file, the line and the key.
void apply_config_file(const std::string& path, CLI::App& app);

}  // namespace fluxo
