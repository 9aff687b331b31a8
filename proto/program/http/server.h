#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "proto/program/endpoint.h"
#include "proto/program/http/page.h"

namespace boost::asio::ssl {
class context;
}  // namespace boost::asio::ssl

namespace fluxo {

struct HttpLimits {
  std::size_t connections = 256;
  // For a handshake and the first request, and for the start of an answer.
  double timeout_seconds = 10;
};

// Null for no TLS.
using TlsContext = std::shared_ptr<boost::asio::ssl::context>;

// Answers GET and HEAD requests on its own threads until it is destroyed.
class HttpServer {
 public:
  using Handler = std::function<HttpAnswer(const HttpRequest&)>;

  // `tls` is asked for each new connection, so that certificates can be renewed. Throws
  // std::runtime_error if it cannot listen there.
  HttpServer(const Endpoint& endpoint, std::function<TlsContext()> tls, const HttpLimits& limits,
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
