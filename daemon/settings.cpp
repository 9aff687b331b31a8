#include "daemon/settings.h"

#include <cstdlib>

#include <CLI/CLI.hpp>

#include "proto/program/config_file.h"
#include "proto/program/flags.h"
#include "solver/model/input_error.h"
#include "solver/run/team.h"

namespace fluxo {
namespace {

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

Endpoint endpoint_of(const std::string& flag, const std::string& text, bool may_expose) {
  Endpoint endpoint = parse_endpoint(flag, text);
  if (!endpoint.is_loopback() && !may_expose) {
    throw CLI::ValidationError(flag,
                               quote(endpoint.ip) +
                                   " can be reached from other machines. Give --tls-cert and "
                                   "--tls-key with --tokens or --tls-client-ca, or add --insecure");
  }
  return endpoint;
}

void declare_store(CLI::App& app, Settings& settings) {
  const auto is_uri = [](const std::string& text) {
    return std::string(text.starts_with("postgresql://") || text.starts_with("postgres://")
                           ? ""
                           : "this must start with postgresql://");
  };
  const auto is_text = [](const std::string& text) {
    return std::string(is_utf8(text) ? "" : "this is not UTF-8");
  };
  app.add_option(
         "--store", settings.store,
         "Keep the state in PostgreSQL, where other daemons can share it, and not in --data-dir")
      ->check(is_uri)
      ->type_name("URI")
      ->group("Standbys");
  app.add_option("--advertise", settings.advertise,
                 "The address by which standbys name this daemon (default: that of --listen)")
      ->check(is_text)
      ->type_name("HOST:PORT")
      ->group("Standbys");
  app.add_option("--lease-seconds", settings.lease_seconds,
                 "How long a silent leader stays the leader")
      ->check(CLI::Range(0.5, 3600.0).description(""))
      ->type_name("N")
      ->group("Standbys");
}

void declare_access(CLI::App& app, Settings& settings) {
  const auto file = [&](const char* flag, std::string& path, const char* help) {
    declare_file_flag(app, "Access", flag, path, help);
  };
  file("--tls-cert", settings.access.certificate,
       "Serve gRPC and HTTP over TLS, with this PEM chain");
  file("--tls-key", settings.access.key, "Its PEM key");
  file("--tls-client-ca", settings.access.client_ca,
       "Require a client certificate from one of these PEM authorities");
  file("--tokens", settings.access.tokens,
       "Require a bearer token; each line is NAME read|write TOKEN");
  app.add_option("--http-host", settings.http_hosts,
                 "A name by which HTTP may be reached, besides those in the certificate")
      ->type_name("NAME")
      ->default_str("")
      ->group("Access");
}

// After the file has had its say.
void check_access(const AccessFiles& files) {
  if (files.certificate.empty() != files.key.empty()) {
    throw CLI::ValidationError("--tls-cert and --tls-key go together");
  }
  if (!files.client_ca.empty() && !files.encrypts()) {
    throw CLI::ValidationError("--tls-client-ca needs --tls-cert and --tls-key");
  }
}

void declare_limits(CLI::App& app, Settings& settings) {
  const auto limit = [&]<class Number>(const char* flag, Number& value, double least, double most,
                                       const char* help) {
    app.add_option(flag, value, help)
        ->check(CLI::Range(static_cast<Number>(least), static_cast<Number>(most)).description(""))
        ->type_name("N")
        ->group("Limits");
  };
  NetworkLimits& network = settings.engine.limits;
  limit("--max-nodes", network.nodes, 1, 1e9, "Nodes in the network");
  limit("--max-arcs", network.arcs, 1, 1e9, "Arcs in the network");
  limit("--max-demands", network.demands, 1, 1e9, "Demands in the network");
  limit("--max-name-bytes", network.name_bytes, 1, kLongestName, "The length of an id or a tag");
  limit("--max-quantity", network.quantity, 1, kLargestQuantity,
        "A capacity, volume, cost or delay");
  RpcLimits& rpc = settings.service.limits;
  // Protobuf cannot encode a message of 2 GiB.
  limit("--max-message-mib", rpc.message_mib, 1, 2000, "One gRPC message");
  limit("--max-queued-mib", rpc.queued_mib, 1, 2000,
        "All waiting writes together, and all open questions");
  limit("--max-queued-writes", rpc.queued_writes, 1, 1e6, "Writes that wait for their turn");
  limit("--max-watchers", rpc.watchers, 1, 1e6, "Open watches");
  limit("--max-reads", rpc.reads, 1, 1e6, "Other open streams of answers");
  limit("--max-questions", rpc.questions, 1, 1e6,
        "What-ifs and other questions, running or waiting");
  limit("--max-question-seconds", rpc.question_seconds, 0.001, 1e6, "The time of one question");
  limit("--max-http-connections", settings.http_limits.connections, 1, 1e6,
        "Open HTTP connections");
  limit("--http-timeout", settings.http_limits.timeout_seconds, 0.1, 3600,
        "Seconds for an HTTP client to send its request");
  limit("--history-entries", settings.engine.history_entries, 0, 1e7,
        "Writes kept for `fluxo history`: so many of traffic, and so many others");
}

}  // namespace

std::variant<Settings, int> read_settings(int argc, const char* const* argv) {
  Settings settings{.service = {.threads = available_threads()}};
  std::string rpc = "127.0.0.1:7440";
  std::string http = "127.0.0.1:9740";
  std::string data_dir = default_data_dir();
  bool insecure = false;

  CLI::App app("Holds a live network, and keeps each demand on one near-optimal path.", "fluxod");
  prepare_flags(app);
  app.footer(kFooter);
  std::string config;
  declare_config_flag(app, config);
  app.add_option("--listen", rpc, "Where to serve gRPC; port 0 picks a free one")
      ->type_name("HOST:PORT");
  app.add_option("--http-listen", http,
                 "Where to serve the console, /metrics, /healthz and /readyz")
      ->type_name("HOST:PORT");
  app.add_option("--data-dir", data_dir, "Where the state is kept")->type_name("DIR");
  app.add_option("--threads", settings.service.threads, "Threads for each search")
      ->check(CLI::Range(1, 1024).description(""))
      ->type_name("N");
  declare_log_flags(app, settings.log);
  declare_store(app, settings);
  declare_access(app, settings);
  app.add_flag("--insecure", insecure,
               "Allow addresses other than loopback without TLS and credentials")
      ->group("Access");
  declare_limits(app, settings);
  try {
    app.parse(argc, argv);
    if (!config.empty()) {
      apply_config_file(config, app);
    }
    check_access(settings.access);
    const bool may_expose =
        insecure || (settings.access.encrypts() && settings.access.asks_credentials());
    settings.rpc = endpoint_of("--listen", rpc, may_expose);
    settings.http = endpoint_of("--http-listen", http, may_expose);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kWrongUsage;
  } catch (const InputError& error) {
    app.exit(CLI::ValidationError(error.what()));
    return kWrongUsage;
  }
  settings.data_dir = data_dir;
  return settings;
}

}  // namespace fluxo
