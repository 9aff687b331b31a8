#pragma once

#include <string>

namespace fluxo::cli {

// How to reach the daemon. The files are paths, and empty if they are not given.
struct Server {
  // One HOST:PORT, or several with commas between them.
  std::string address = "127.0.0.1:7440";
  std::string tls_ca;
  std::string tls_cert;
  std::string tls_key;
  std::string token_file;
  // Only ever from the environment, since a flag would show in the list of processes.
  std::string token;
};

// The defaults, with what the FLUXO_ variables say.
Server server_from_environment();

}  // namespace fluxo::cli
