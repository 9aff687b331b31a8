#include "clients/cli/flags/connection.h"

#include "clients/cli/flags/values.h"

namespace fluxo::cli {

void add_connection_flags(const Command& command, api::Settings& server) {
  server = api::settings_from_environment();
  const auto declare = [&](const char* flag, const char* type, const char* help,
                           std::string& value) {
    command.option(flag, type, help, value, name).under("Reaching the daemon");
  };
  declare("--server", "HOST:PORT,...",
          "The daemon, or a leader and its standbys (default: $FLUXO_SERVER, or 127.0.0.1:7440)",
          server.addresses);
  declare("--token-file", "FILE", "Holds your token (default: $FLUXO_TOKEN_FILE, or $FLUXO_TOKEN)",
          server.token_file);
  declare("--tls-ca", "FILE", "Use TLS, and trust these authorities (default: $FLUXO_TLS_CA)",
          server.tls_ca);
  declare("--tls-cert", "FILE", "Your certificate (default: $FLUXO_TLS_CERT)", server.tls_cert);
  declare("--tls-key", "FILE", "Its key (default: $FLUXO_TLS_KEY)", server.tls_key);
}

}  // namespace fluxo::cli
