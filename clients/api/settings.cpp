#include "clients/api/settings.h"

#include <cstdlib>

namespace fluxo::cli {

Server server_from_environment() {
  const auto take = [](const char* variable, std::string& value) {
    if (const char* text = std::getenv(variable); text != nullptr && *text != '\0') {
      value = text;
    }
  };
  Server server;
  take("FLUXO_SERVER", server.address);
  take("FLUXO_TLS_CA", server.tls_ca);
  take("FLUXO_TLS_CERT", server.tls_cert);
  take("FLUXO_TLS_KEY", server.tls_key);
  take("FLUXO_TOKEN_FILE", server.token_file);
  take("FLUXO_TOKEN", server.token);
  return server;
}

}  // namespace fluxo::cli
