#pragma once

#include <cstddef>
#include <stop_token>
#include <string>

#include "clients/connect/prometheus/answer.h"

namespace fluxo::connect::traffic {

// The files are paths, and empty if they are not given.
struct SourceSettings {
  std::string url;
  std::string token_file;
  std::string login_file;
  std::string ca;
  std::string certificate;
  std::string key;
  double timeout_seconds = 20;
  // Enough for about half a million series.
  std::size_t max_answer_mib = 64;
};

// A server with Prometheus's HTTP API. No error shows a secret.
class Source {
 public:
  // Throws an InputError for settings that cannot work, or that would send a secret in the clear.
  explicit Source(SourceSettings settings);

  // Blocks until the reply is in, the time is up or the stop is requested. Throws
  // std::runtime_error if there is no reply. It reads the files anew, so that they can be renewed.
  Reply ask(const std::string& promql, const std::stop_token& stop) const;

 private:
  SourceSettings settings_;
  std::string endpoint_;
};

}  // namespace fluxo::connect::traffic
