#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "daemon/http/page.h"

namespace fluxo {

struct HttpLimits {
  std::size_t connections = 256;
  // For a handshake and the first request, and for the start of an answer.
  double timeout_seconds = 10;
};

// Answers GET and HEAD requests on its own threads until it is destroyed.
class HttpServer {
 public:
  using Handler = std::function<HttpAnswer(const HttpRequest&)>;

  // `ip` is a numeric address. It borrows the gate, for its certificates. Throws std::runtime_error
  // if it cannot listen there.
  HttpServer(const std::string& ip, std::uint16_t port, const Gate& gate, const HttpLimits& limits,
             Handler handler);
  ~HttpServer();
  HttpServer(const HttpServer&) = delete;
  HttpServer& operator=(const HttpServer&) = delete;

  std::uint16_t port() const;

 private:
  class Listener;
  std::unique_ptr<Listener> listener_;
};

}  // namespace fluxo
