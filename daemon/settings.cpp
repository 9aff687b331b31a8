#include "daemon/settings.h"

#include <charconv>
#include <cstdlib>

#include <CLI/CLI.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <fmt/core.h>

#include "daemon/config_file.h"
#include "solver/model/input_error.h"
#include "solver/run/team.h"

namespace fluxo {
namespace {

constexpr int kWrongUsage = 2;

constexpr const char* kFooter = R"(Example:
  fluxod --data-dir ./fluxo-data &
  fluxo load deploy/examples/backbone.json)";

std::filesystem::path default_data_dir() {
  if (const char* state = std::getenv("XDG_STATE_HOME"); state != nullptr && *state == '/') {
    return std::filesystem::path(state) / "fluxo";
  }
  const char* home = std::getenv("HOME");
  return home != nullptr ? std::filesystem::path(home) / ".local/state/fluxo" : "fluxo-data";
}

Endpoint endpoint_of(const std::string& flag, const std::string& text, bool insecure) {
  const std::size_t colon = text.rfind(':');
  Endpoint endpoint;
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data() + colon + 1, end, endpoint.port);
  if (colon == std::string::npos || colon == 0 || error != std::errc() || stop != end) {
    throw CLI::ValidationError(flag, quote(text) + " is not HOST:PORT, such as 127.0.0.1:7440");
  }
  std::string host = text.substr(0, colon);
  if (host.starts_with('[') && host.ends_with(']')) {
    host = host.substr(1, host.size() - 2);
  }
  boost::system::error_code failure;
  const auto address =
      boost::asio::ip::make_address(host == "localhost" ? "127.0.0.1" : host, failure);
  if (failure) {
    throw CLI::ValidationError(flag, quote(host) + " is neither an IP address nor localhost");
  }
  if (!address.is_loopback() && !insecure) {
    throw CLI::ValidationError(flag,
                               quote(host) +
                                   " can be reached from other machines, and fluxod checks no "
                                   "credentials; add --insecure to allow that");
  }
  endpoint.ip = address.to_string();
  return endpoint;
}

}  // namespace

std::string Endpoint::text() const {
  return ip.find(':') == std::string::npos ? fmt::format("{}:{}", ip, port)
                                           : fmt::format("[{}]:{}", ip, port);
}

std::variant<Settings, int> read_settings(int argc, const char* const* argv) {
  Settings settings{.threads = available_threads()};
  std::string rpc = "127.0.0.1:7440";
  std::string http = "127.0.0.1:9740";
  std::string data_dir = default_data_dir();
  bool insecure = false;

  CLI::App app("Holds a live network, and keeps each demand on one near-optimal path.", "fluxod");
  app.option_defaults()->always_capture_default();
  app.footer(kFooter);
  app.set_version_flag("--version", "fluxod " FLUXO_VERSION);
  std::string config;
  std::string log_format = "text";
  app.add_option("--config", config,
                 "A TOML file whose keys are these flags' names; flags override it")
      ->type_name("FILE")
      ->configurable(false);
  app.add_option("--listen", rpc, "Where to serve gRPC; port 0 picks a free one")
      ->type_name("HOST:PORT");
  app.add_option("--http-listen", http,
                 "Where to serve the console, /metrics, /healthz and /readyz")
      ->type_name("HOST:PORT");
  app.add_option("--data-dir", data_dir, "Where the state is kept")->type_name("DIR");
  app.add_option("--threads", settings.threads, "Threads for each search")
      ->check(CLI::Range(1, 1024).description(""))
      ->type_name("N");
  app.add_option("--log-level", settings.log_level, "The least that is logged")
      ->check(CLI::IsMember({"debug", "info", "warning", "error"}))
      ->type_name("LEVEL");
  app.add_option("--log-format", log_format, "Lines of text, or a JSON object on each line")
      ->check(CLI::IsMember({"text", "json"}))
      ->type_name("FORMAT");
  app.add_flag("--insecure", insecure, "Allow addresses other than loopback, open to anyone");
  try {
    app.parse(argc, argv);
    if (!config.empty()) {
      apply_config_file(config, app);
    }
    settings.rpc = endpoint_of("--listen", rpc, insecure);
    settings.http = endpoint_of("--http-listen", http, insecure);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kWrongUsage;
  }
  settings.data_dir = data_dir;
  settings.log_format = log_format == "json" ? LogFormat::kJson : LogFormat::kText;
  return settings;
}

}  // namespace fluxo
