#include "daemon/http/server.h"

#include <chrono>
#include <thread>
#include <vector>

#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/strand.hpp>
#include <boost/beast/core/bind_handler.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/core/tcp_stream.hpp>
#include <boost/beast/http/empty_body.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/string_body.hpp>
#include <boost/beast/http/write.hpp>
#include <spdlog/spdlog.h>

#include "daemon/engine/lane.h"

namespace fluxo {
namespace {

namespace asio = boost::asio;
namespace beast = boost::beast;
namespace http = beast::http;
using Tcp = asio::ip::tcp;

// Two, so that a large scrape does not hold up a health check.
constexpr int kThreads = 2;
// Longer than the usual scrape intervals, so that Prometheus keeps its connection.
constexpr std::chrono::seconds kIdleTimeout{90};
constexpr std::chrono::milliseconds kPauseAfterAcceptError{100};

class Connection : public std::enable_shared_from_this<Connection> {
 public:
  Connection(Tcp::socket socket, const HttpServer::Handler& handler)
      : stream_(std::move(socket)), handler_(&handler) {}

  void read() {
    request_ = {};
    stream_.expires_after(kIdleTimeout);
    http::async_read(stream_, buffer_, request_,
                     beast::bind_front_handler(&Connection::respond, shared_from_this()));
  }

 private:
  Page page() const {
    if (request_.method() != http::verb::get && request_.method() != http::verb::head) {
      return {405, "only GET and HEAD are allowed\n"};
    }
    const std::string_view target = request_.target();
    try {
      return (*handler_)(target.substr(0, target.find('?')));
    } catch (const std::exception& error) {
      spdlog::error("an HTTP request failed: {}", error.what());
      return {500, "internal error\n"};
    }
  }

  void respond(beast::error_code error, std::size_t /*bytes*/) {
    if (error == http::error::end_of_stream || (error && error.category() != kParseErrors)) {
      return;
    }
    Page answer = error ? Page{400, "bad request\n"} : page();
    response_ = {};
    response_.version(request_.version());
    response_.result(answer.status);
    response_.set(http::field::content_type, answer.content_type);
    response_.set(http::field::allow, "GET, HEAD");
    response_.set("X-Content-Type-Options", "nosniff");
    response_.keep_alive(!error && request_.keep_alive());
    response_.content_length(answer.body.size());
    if (request_.method() != http::verb::head) {
      response_.body() = std::move(answer.body);
    }
    stream_.expires_after(kIdleTimeout);
    http::async_write(stream_, response_,
                      beast::bind_front_handler(&Connection::carry_on, shared_from_this()));
  }

  void carry_on(beast::error_code error, std::size_t /*bytes*/) {
    if (!error && response_.keep_alive()) {
      response_ = {};
      read();
    }
  }

  static inline const auto& kParseErrors = make_error_code(http::error::bad_method).category();

  beast::tcp_stream stream_;
  const HttpServer::Handler* handler_;
  beast::flat_buffer buffer_;
  http::request<http::empty_body> request_;
  http::response<http::string_body> response_;
};

}  // namespace

class HttpServer::Listener {
 public:
  Listener(const Tcp::endpoint& endpoint, Handler handler)
      : handler_(std::move(handler)),
        acceptor_(context_, endpoint),
        port_(acceptor_.local_endpoint().port()) {
    accept();
    for (int i = 0; i < kThreads; ++i) {
      threads_.emplace_back([this] {
        set_thread_priority(Priority::kQuestion);
        context_.run();
      });
    }
  }
  ~Listener() { context_.stop(); }
  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;

  std::uint16_t port() const { return port_; }

 private:
  void accept() {
    acceptor_.async_accept(asio::make_strand(context_),
                           beast::bind_front_handler(&Listener::accepted, this));
  }

  void accepted(beast::error_code error, Tcp::socket socket) {
    if (error) {
      // Most likely out of file descriptors, which trying again at once would not mend.
      pause_.expires_after(kPauseAfterAcceptError);
      pause_.async_wait([this](beast::error_code) { accept(); });
      return;
    }
    std::make_shared<Connection>(std::move(socket), handler_)->read();
    accept();
  }

  Handler handler_;
  asio::io_context context_;
  Tcp::acceptor acceptor_;
  std::uint16_t port_;
  asio::steady_timer pause_{context_};
  std::vector<std::jthread> threads_;
};

HttpServer::HttpServer(const std::string& ip, std::uint16_t port, Handler handler) {
  try {
    listener_ = std::make_unique<Listener>(Tcp::endpoint(asio::ip::make_address(ip), port),
                                           std::move(handler));
  } catch (const boost::system::system_error& error) {
    throw std::runtime_error(
        fmt::format("cannot listen for HTTP on {} port {}: {}; see --http-listen", ip, port,
                    error.code().message()));
  }
}

HttpServer::~HttpServer() = default;

std::uint16_t HttpServer::port() const {
  return listener_->port();
}

}  // namespace fluxo
