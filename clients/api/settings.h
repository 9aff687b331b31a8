#pragma once

#include <string>

namespace fluxo::api {

// How to reach the daemon. The files are paths, and empty if they are not given. Errors call each
// setting by the flag that every Fluxo client has for it, such as --tls-ca.
struct Settings {
  // One HOST:PORT, or those of a leader and its standbys with commas between them.
  std::string addresses = "127.0.0.1:7440";
  std::string tls_ca;
  std::string tls_cert;
  std::string tls_key;
  std::string token_file;
  // Used if there is no token_file. It has no flag, which would show in the list of processes.
  std::string token;
};

// The defaults, with what the FLUXO_ variables say.
Settings settings_from_environment();

}  // namespace fluxo::api
