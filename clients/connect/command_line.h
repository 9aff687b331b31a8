#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "clients/connect/connector.h"
#include "proto/program/endpoint.h"
#include "proto/program/logging.h"

namespace fluxo::connect {

struct Command {
  const char* word;
  const char* description;
  // The default. Each has its own, so that all can run on one machine.
  std::uint16_t http_port;
  StartConnector (*declare)(CLI::App& command);
};

// The chosen command, with what its flags and its config file say.
struct Invocation {
  std::string word;
  std::string name;
  Endpoint http;
  LogSettings log;
  api::Settings server;
  StartConnector start;
};

// What to run, or the status to exit with once help or an error has been printed.
std::variant<Invocation, int> read_command_line(const std::vector<Command>& commands, int argc,
                                                const char* const* argv);

}  // namespace fluxo::connect
