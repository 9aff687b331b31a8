#include "proto/program/config_file.h"

#include <filesystem>

#include <fmt/format.h>
#include <toml++/toml.h>

#include "solver/model/input_error.h"

namespace fluxo {
namespace {

bool is_configurable(const CLI::Option* option) {
  return option != nullptr && option->get_configurable();
}

CLI::Option& option_named(std::string_view key, CLI::App& app) {
  CLI::Option* option = app.get_option_no_throw("--" + std::string(key));
  if (!is_configurable(option)) {
    Suggestion suggestion(key);
    for (const CLI::Option* known : app.get_options(is_configurable)) {
      suggestion.consider(known->get_single_name());
    }
    throw CLI::ValidationError(fmt::format("unknown key {}{}", quote(key), suggestion.hint()));
  }
  return *option;
}

std::string text_of(std::string_view key, const toml::node& value) {
  if (value.is_string()) {
    return value.ref<std::string>();
  }
  if (value.is_boolean()) {
    return value.ref<bool>() ? "true" : "false";
  }
  if (value.is_number()) {
    return value.is_integer() ? std::to_string(value.ref<std::int64_t>())
                              : fmt::format("{}", value.ref<double>());
  }
  throw CLI::ValidationError(fmt::format("{} must be a string, a number, true or false", key));
}

void set_option(std::string_view key, const toml::node& value, CLI::App& app) {
  CLI::Option& option = option_named(key, app);
  std::vector<std::string> texts;
  if (const toml::array* list = value.as_array()) {
    for (const toml::node& item : *list) {
      texts.push_back(text_of(key, item));
    }
  } else {
    texts.push_back(text_of(key, value));
  }
  if (option.empty() && !texts.empty()) {
    option.add_result(texts)->run_callback();
  }
}

}  // namespace

void apply_config_file(const std::string& path, CLI::App& app) {
  if (std::error_code ignored; std::filesystem::is_directory(path, ignored)) {
    throw CLI::ValidationError(printable(path), "this is a folder");
  }
  const auto refusal = [&](const toml::source_region& place, std::string_view cause) {
    return CLI::ValidationError(
        printable(place.begin ? fmt::format("{}:{}: {}", path, place.begin.line, cause)
                              : fmt::format("{}: {}", path, cause)));
  };
  toml::table table;
  try {
    table = toml::parse_file(path);
  } catch (const toml::parse_error& error) {
    throw refusal(error.source(), error.description());
  }
  for (const auto& [key, value] : table) {
    try {
      set_option(key.str(), value, app);
    } catch (const CLI::ParseError& error) {
      throw refusal(key.source(), error.what());
    }
  }
}

}  // namespace fluxo
