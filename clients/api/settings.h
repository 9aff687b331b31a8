#pragma once

#include <array>
#include <optional>
#include <stop_token>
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

// For a program to declare. What a flag does not say comes from settings_from_environment().
struct SettingFlag {
  const char* name;
  // Stands for its value in the help.
  const char* type;
  const char* help;
  std::string Settings::* value;
};

inline constexpr const char* kSettingFlagsHeading = "Reaching the daemon";
inline constexpr std::array<SettingFlag, 5> kSettingFlags{{
    {"--server", "HOST:PORT,...",
     "The daemon, or a leader and its standbys (default: $FLUXO_SERVER, or 127.0.0.1:7440)",
     &Settings::addresses},
    {"--token-file", "FILE", "Holds your token (default: $FLUXO_TOKEN_FILE, or $FLUXO_TOKEN)",
     &Settings::token_file},
    {"--tls-ca", "FILE", "Use TLS, and trust these authorities (default: $FLUXO_TLS_CA)",
     &Settings::tls_ca},
    {"--tls-cert", "FILE", "Your certificate (default: $FLUXO_TLS_CERT)", &Settings::tls_cert},
    {"--tls-key", "FILE", "Its key (default: $FLUXO_TLS_KEY)", &Settings::tls_key},
}};

// What ends a client's calls early. The call then throws a CallError.
struct CallLimits {
  // For each try of a call other than a watch. The error's kind is kTimedOut.
  std::optional<double> seconds;
  // Any thread may request it. It ends the running call at once, and all later ones.
  std::stop_token stop;
};

}  // namespace fluxo::api
