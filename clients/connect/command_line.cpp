#include "clients/connect/command_line.h"

#include <map>

#include <CLI/CLI.hpp>
#include <fmt/core.h>

#include "proto/program/config_file.h"
#include "proto/program/flags.h"
#include "solver/model/input_error.h"

namespace fluxo::connect {
namespace {

constexpr const char* kDescription = "Joins fluxod to routers and to traffic measurements.";
constexpr const char* kFooter =
    R"(Each command runs until it is stopped. `fluxo-connect COMMAND --help` says more.
Exit status: 0 stopped, 1 failed, 2 wrong usage or configuration.)";
constexpr const char* kProcessHeading = "The process";

// One command's flags, before they are checked.
struct Declared {
  Invocation invocation;
  std::string config;
  std::string http;
  bool insecure = false;
};

std::string fault_in_name(const std::string& name) {
  return name.empty() || printable(name) != name ? "this must be printable text" : "";
}

void declare_process_flags(CLI::App& app, Declared& declared) {
  app.option_defaults()->group(kProcessHeading);
  declare_config_flag(app, declared.config);
  app.add_option("--name", declared.invocation.name, "Tells this connector from others of its kind")
      ->check(fault_in_name)
      ->type_name("NAME");
  app.add_option("--http-listen", declared.http,
                 "Where to serve /metrics, /healthz and /readyz; port 0 picks a free one")
      ->type_name("HOST:PORT");
  app.add_flag("--insecure", declared.insecure,
               "Allow HTTP, which checks no credentials, on an address other than loopback");
  declare_log_flags(app, declared.invocation.log);
}

void declare_server_flags(CLI::App& app, api::Settings& server) {
  server = api::settings_from_environment();
  for (const api::SettingFlag& flag : api::kSettingFlags) {
    // An unset variable in a script must not turn TLS off.
    const auto given = [](const std::string& text) { return text.empty() ? "this is empty" : ""; };
    app.add_option(flag.name, server.*flag.value, flag.help)
        ->check(given)
        ->type_name(flag.type)
        ->default_str("")
        ->group(api::kSettingFlagsHeading);
  }
}

void declare_command(CLI::App& app, const Command& command, Declared& declared) {
  declared.invocation.word = declared.invocation.name = command.word;
  declared.http = Endpoint{"127.0.0.1", command.http_port}.text();
  declared.invocation.start = command.declare(app);
  declare_server_flags(app, declared.invocation.server);
  declare_process_flags(app, declared);
}

Invocation complete(CLI::App& app, Declared& declared) {
  if (app.count("--config") > 0) {
    apply_config_file(declared.config, app);
  }
  const Endpoint http = declared.invocation.http = parse_endpoint("--http-listen", declared.http);
  if (!http.is_loopback() && !declared.insecure) {
    throw InputError(fmt::format(
        "--http-listen: {} can be reached from other machines, with no credentials. Add --insecure "
        "to allow that",
        quote(http.ip)));
  }
  return declared.invocation;
}

}  // namespace

std::variant<Invocation, int> read_command_line(const std::vector<Command>& commands, int argc,
                                                const char* const* argv) {
  CLI::App program(kDescription, "fluxo-connect");
  prepare_flags(program);
  std::map<const CLI::App*, Declared> declared;
  for (const Command& command : commands) {
    CLI::App& app = *program.add_subcommand(command.word, command.description);
    declare_command(app, command, declared[&app]);
  }
  program.footer(kFooter);
  program.require_subcommand(0, 1);
  try {
    program.parse(argc, argv);
    // CLI11's own check would come before the one that names a misspelt command.
    if (program.get_subcommands().empty()) {
      throw CLI::RequiredError("A command");
    }
    CLI::App& chosen = *program.get_subcommands().front();
    return complete(chosen, declared.at(&chosen));
  } catch (const CLI::ParseError& error) {
    return program.exit(error) == 0 ? 0 : kWrongUsage;
  } catch (const InputError& error) {
    program.exit(CLI::ValidationError(error.what()));
    return kWrongUsage;
  }
}

}  // namespace fluxo::connect
