#pragma once

#include <string>

namespace fluxo {

// Paths. Each is empty if it is not given.
struct AccessFiles {
  std::string certificate;
  std::string key;
  std::string client_ca;
  std::string tokens;

  bool encrypts() const { return !certificate.empty(); }
  bool asks_credentials() const { return !client_ca.empty() || !tokens.empty(); }
  // Where there are tokens, HTTP goes by them alone, so that a browser needs no certificate.
  bool http_asks_certificate() const { return !client_ca.empty() && tokens.empty(); }
};

}  // namespace fluxo
