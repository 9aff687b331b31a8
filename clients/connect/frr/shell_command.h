#pragma once

#include <cstddef>
#include <stop_token>
#include <string>

namespace fluxo::connect {

struct ShellCommand {
  // For /bin/sh.
  std::string text;
  double timeout_seconds = 0;
  std::size_t most_bytes = 0;
};

// Runs it with no input, and returns its standard output. It blocks. Throws std::runtime_error,
// with the cause, if the command fails, passes a limit or is stopped. However it ends, its process
// group is killed.
std::string output_of(const ShellCommand& command, const std::stop_token& stop);

}  // namespace fluxo::connect
