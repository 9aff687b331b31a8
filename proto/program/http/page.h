#pragma once

#include <functional>
#include <map>
#include <optional>
#include <stop_token>
#include <string>
#include <variant>

namespace fluxo {

struct HttpRequest {
  // Both are decoded.
  std::string path;
  std::map<std::string, std::string> query;

  // Headers. Each is empty if it is not given.
  std::string host;
  std::string origin;
  std::string fetch_site;
  std::string fetch_mode;
  std::string authorization;
  // The common name of a client's certificate that TLS has verified.
  std::optional<std::string> certificate;
  // Whether its connection is one more than the limit allows.
  bool surplus = false;

  // Empty if it is not given.
  std::string parameter(const std::string& name) const {
    const auto found = query.find(name);
    return found == query.end() ? "" : found->second;
  }
};

struct Page {
  unsigned status = 200;
  std::string body;
  std::string content_type = "text/plain; charset=utf-8";
  // False for a page that needs no credentials, so that a stranger cannot sit on a connection.
  bool keeps_connection = true;
};

// `text` is in Prometheus's text format.
inline Page metrics_page(std::string text) {
  return {.body = std::move(text), .content_type = "text/plain; version=0.0.4; charset=utf-8"};
}

// A page that takes work. It is made on another thread, so that it holds up no health check, and
// may stop early once the server closes.
using SlowPage = std::function<Page(const std::stop_token& closing)>;

using HttpAnswer = std::variant<Page, SlowPage>;

}  // namespace fluxo
