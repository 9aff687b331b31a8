#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

namespace fluxo {

struct Page {
  unsigned status = 200;
  std::string body;
  std::string content_type = "text/plain; charset=utf-8";
};

// Answers GET and HEAD requests on its own threads until it is destroyed.
class HttpServer {
 public:
  // Is given the request's path, without its query. May be called on several threads at once.
  using Handler = std::function<Page(std::string_view path)>;

  // `ip` is a numeric address. Throws std::runtime_error if it cannot listen there.
  HttpServer(const std::string& ip, std::uint16_t port, Handler handler);
  ~HttpServer();
  HttpServer(const HttpServer&) = delete;
  HttpServer& operator=(const HttpServer&) = delete;

  std::uint16_t port() const;

 private:
  class Listener;
  std::unique_ptr<Listener> listener_;
};

}  // namespace fluxo
