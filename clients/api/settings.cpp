#include "clients/api/settings.h"

#include <cstdlib>

namespace fluxo::api {

Settings settings_from_environment() {
  const auto take = [](const char* variable, std::string& value) {
    if (const char* text = std::getenv(variable); text != nullptr && *text != '\0') {
      value = text;
    }
  };
  Settings settings;
  take("FLUXO_SERVER", settings.addresses);
  take("FLUXO_TLS_CA", settings.tls_ca);
  take("FLUXO_TLS_CERT", settings.tls_cert);
  take("FLUXO_TLS_KEY", settings.tls_key);
  take("FLUXO_TOKEN_FILE", settings.token_file);
  take("FLUXO_TOKEN", settings.token);
  return settings;
}

}  // namespace fluxo::api
