#include "proto/program/http/server.h"

#include <chrono>
#include <optional>
#include <thread>
#include <vector>

#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/beast/core/bind_handler.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/empty_body.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/string_body.hpp>
#include <boost/beast/http/write.hpp>
#include <boost/url/parse.hpp>
#include <spdlog/spdlog.h>

#include "proto/program/http/transport.h"
#include "proto/program/quota.h"
#include "proto/program/thread_pool.h"
#include "solver/model/input_error.h"

namespace fluxo {
namespace {

namespace asio = boost::asio;
namespace beast = boost::beast;
namespace http = beast::http;
using Tcp = asio::ip::tcp;

// For slow pages: a what-if, and two scrapes beside it.
constexpr std::size_t kWorkers = 3;
// The console loads nothing from elsewhere, runs no text as a script, and sits in no frame.
constexpr const char* kContentPolicy =
    "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'";
// Longer than the usual scrape intervals, so that Prometheus keeps its connection.
constexpr double kIdleSeconds = 90;
// A client that takes an answer more slowly is cut off.
constexpr double kLeastBytesPerSecond = 1e6;
// So many slow pages, which can be large, are being made or sent at a time.
constexpr std::size_t kSlowPagesAtOnce = 16;
// Past the limit, so many connections stay for one answer. Any more are closed at once.
constexpr std::size_t kSurplusConnections = 32;
constexpr std::chrono::milliseconds kPauseAfterAcceptError{100};

}  // namespace

// What all connections share.
struct Site {
  HttpServer::Handler handler;
  std::function<TlsContext()> tls;
  double timeout_seconds;
  Quota connections;
  Quota surplus{kSurplusConnections};
  Quota slow_pages{kSlowPagesAtOnce};
  std::stop_source closing;
  std::optional<ThreadPool> workers{std::in_place, kWorkers, Priority::kQuestion};
};

namespace {

template <class Make>
auto or_failure(Make make) -> decltype(make()) {
  try {
    return make();
  } catch (const InputError& error) {
    return Page{error.kind() == InputError::Kind::kNotFound ? 404U : 400U,
                std::string(error.what()) + "\n"};
  } catch (const std::exception& error) {
    spdlog::error("an HTTP request failed: {}", error.what());
    return Page{500, "internal error\n"};
  }
}

class Connection : public std::enable_shared_from_this<Connection> {
 public:
  Connection(Tcp::socket socket, Site& site, Quota::Share place, bool surplus)
      : stream_(std::move(socket), site.tls()),
        site_(&site),
        place_(std::move(place)),
        surplus_(surplus) {}

  void start() {
    stream_.allow(site_->timeout_seconds);
    stream_.shake_hands([self = shared_from_this()](beast::error_code error) {
      if (!error) {
        self->client_name_ = self->stream_.client_name();
        self->read();
      }
    });
  }

 private:
  void read() {
    request_ = {};
    http::async_read(stream_, buffer_, request_,
                     beast::bind_front_handler(&Connection::respond, shared_from_this()));
  }

  HttpAnswer answer() const {
    if (request_.method() != http::verb::get && request_.method() != http::verb::head) {
      return Page{405, "only GET and HEAD are allowed\n"};
    }
    const auto url = boost::urls::parse_origin_form(request_.target());
    if (!url) {
      return Page{400, "the path is malformed\n"};
    }
    const auto header = [&](const char* name) { return std::string(request_[name]); };
    HttpRequest request{.path = url->path(),
                        .host = header("Host"),
                        .origin = header("Origin"),
                        .fetch_site = header("Sec-Fetch-Site"),
                        .fetch_mode = header("Sec-Fetch-Mode"),
                        .authorization = header("Authorization"),
                        .certificate = client_name_,
                        .surplus = surplus_};
    for (const auto& parameter : url->params()) {
      request.query[parameter.key] = parameter.value;
    }
    return site_->handler(request);
  }

  void respond(beast::error_code error, std::size_t /*bytes*/) {
    if (error == http::error::end_of_stream || (error && error.category() != kParseErrors)) {
      return;
    }
    if (error) {
      request_.keep_alive(false);
      send(error == http::error::header_limit ? Page{431, "the headers are larger than 8 KiB\n"}
                                              : Page{400, "bad request\n"});
      return;
    }
    HttpAnswer found = or_failure([&] { return answer(); });
    if (Page* page = std::get_if<Page>(&found)) {
      send(std::move(*page));
      return;
    }
    turn_ = site_->slow_pages.take();
    if (!turn_) {
      send({503, "too many pages are being made; try again\n"});
      return;
    }
    site_->workers->post(
        [self = shared_from_this(), make = std::get<SlowPage>(std::move(found))]() mutable {
          Page page = or_failure([&] { return make(self->site_->closing.get_token()); });
          const auto executor = self->stream_.get_executor();
          asio::post(executor, [self = std::move(self), page = std::move(page)]() mutable {
            self->send(std::move(page));
          });
        });
  }

  void send(Page answer) {
    response_ = {};
    response_.version(request_.version());
    response_.result(answer.status);
    response_.set(http::field::content_type, answer.content_type);
    response_.set(http::field::allow, "GET, HEAD");
    response_.set("X-Content-Type-Options", "nosniff");
    response_.set("Content-Security-Policy", kContentPolicy);
    response_.set(http::field::cache_control, "no-store");
    if (answer.status == 401) {
      response_.insert(http::field::www_authenticate,
                       R"(Basic realm="Fluxo: the password is your token")");
      response_.insert(http::field::www_authenticate, "Bearer");
    }
    response_.keep_alive(request_.keep_alive() && answer.keeps_connection && answer.status < 400);
    response_.content_length(answer.body.size());
    if (request_.method() != http::verb::head) {
      response_.body() = std::move(answer.body);
    }
    stream_.allow(site_->timeout_seconds +
                  static_cast<double>(response_.body().size()) / kLeastBytesPerSecond);
    http::async_write(stream_, response_,
                      beast::bind_front_handler(&Connection::carry_on, shared_from_this()));
  }

  void carry_on(beast::error_code error, std::size_t /*bytes*/) {
    if (!error && response_.keep_alive()) {
      response_ = {};
      response_.body().shrink_to_fit();
      turn_.reset();
      stream_.allow(kIdleSeconds);
      read();
    }
  }

  static inline const auto& kParseErrors = make_error_code(http::error::bad_method).category();

  Transport stream_;
  Site* site_;
  Quota::Share place_;
  bool surplus_;
  std::optional<std::string> client_name_;
  Quota::Share turn_;
  beast::flat_buffer buffer_;
  http::request<http::empty_body> request_;
  http::response<http::string_body> response_;
};

}  // namespace

class HttpServer::Listener {
 public:
  Listener(const Tcp::endpoint& endpoint, std::function<TlsContext()> tls, const HttpLimits& limits,
           Handler handler)
      : site_{std::move(handler), std::move(tls), limits.timeout_seconds,
              Quota(limits.connections)},
        acceptor_(context_, endpoint),
        port_(acceptor_.local_endpoint().port()) {
    accept();
    thread_ = std::jthread([this] {
      set_thread_priority(Priority::kQuestion);
      context_.run();
    });
  }

  // The workers hand their pages to the context, and so must end before it does.
  ~Listener() {
    site_.closing.request_stop();
    context_.stop();
    thread_.join();
    site_.workers.reset();
  }

  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;

  std::uint16_t port() const { return port_; }

 private:
  void accept() { acceptor_.async_accept(beast::bind_front_handler(&Listener::accepted, this)); }

  void accepted(beast::error_code error, Tcp::socket socket) {
    if (error) {
      // Most likely out of file descriptors, which trying again at once would not mend.
      pause_.expires_after(kPauseAfterAcceptError);
      pause_.async_wait([this](beast::error_code) { accept(); });
      return;
    }
    const Quota::Share regular = site_.connections.take();
    if (Quota::Share place = regular ? regular : site_.surplus.take()) {
      std::make_shared<Connection>(std::move(socket), site_, std::move(place), !regular)->start();
    }
    accept();
  }

  Site site_;
  asio::io_context context_;
  Tcp::acceptor acceptor_;
  std::uint16_t port_;
  asio::steady_timer pause_{context_};
  std::jthread thread_;
};

HttpServer::HttpServer(const Endpoint& endpoint, std::function<TlsContext()> tls,
                       const HttpLimits& limits, Handler handler) {
  const auto& [ip, port] = endpoint;
  try {
    listener_ = std::make_unique<Listener>(Tcp::endpoint(asio::ip::make_address(ip), port),
                                           std::move(tls), limits, std::move(handler));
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
