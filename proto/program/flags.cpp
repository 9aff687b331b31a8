#include "proto/program/flags.h"

#include <CLI/CLI.hpp>

#include "proto/program/uris.h"

namespace fluxo {

void prepare_flags(CLI::App& program) {
  program.option_defaults()->always_capture_default();
  // A mistyped flag would otherwise show the password in the URI that follows it.
  program.failure_message([](const CLI::App* failed, const CLI::Error& error) {
    return without_uris(CLI::FailureMessage::simple(failed, error));
  });
  program.set_version_flag("--version", program.get_name() + " " FLUXO_VERSION);
}

void declare_config_flag(CLI::App& app, std::string& path) {
  app.add_option("--config", path,
                 "A TOML file whose keys are these flags' names; flags override it")
      ->type_name("FILE")
      ->configurable(false);
}

void declare_log_flags(CLI::App& app, LogSettings& settings) {
  app.add_option("--log-level", settings.level, "The least that is logged")
      ->check(CLI::IsMember({"debug", "info", "warning", "error"}))
      ->type_name("LEVEL");
  const auto take_format = [&settings](const std::string& name) {
    settings.format = name == "json" ? LogFormat::kJson : LogFormat::kText;
  };
  app.add_option_function<std::string>("--log-format", take_format,
                                       "Lines of text, or a JSON object on each line")
      ->check(CLI::IsMember({"text", "json"}))
      ->default_str("text")
      ->type_name("FORMAT");
}

void declare_file_flag(CLI::App& app, const std::string& heading, const std::string& flag,
                       std::string& path, const std::string& help) {
  // An unset variable in a script must not turn a check off.
  const auto named = [](const std::string& text) {
    return std::string(text.empty() ? "the file's name is empty" : "");
  };
  app.add_option(flag, path, help)->check(named)->type_name("FILE")->group(heading);
}

}  // namespace fluxo
