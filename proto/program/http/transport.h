#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>

#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/ssl/stream.hpp>
#include <boost/beast/core/tcp_stream.hpp>

#include "proto/program/http/server.h"
#include "solver/run/deadline.h"

namespace fluxo {

// One connection's bytes, with or without TLS, as a stream for Asio.
class Transport {
 public:
  using executor_type = boost::beast::tcp_stream::executor_type;

  Transport(boost::asio::ip::tcp::socket socket, TlsContext tls)
      : plain_(std::move(socket)), tls_(std::move(tls)) {
    if (tls_) {
      secure_.emplace(plain_, *tls_);
    }
  }

  executor_type get_executor() { return plain_.get_executor(); }

  // What is not done by then fails, and closes the connection.
  void allow(double seconds) { plain_.expires_after(duration_of(seconds)); }

  template <class Handler>
  void shake_hands(Handler handler) {
    if (secure_) {
      secure_->async_handshake(boost::asio::ssl::stream_base::server, std::move(handler));
    } else {
      handler(boost::system::error_code());
    }
  }

  // The common name of the client's certificate, which the handshake has verified.
  std::optional<std::string> client_name() {
    const X509* certificate =
        secure_ ? SSL_get0_peer_certificate(secure_->native_handle()) : nullptr;
    if (certificate == nullptr) {
      return std::nullopt;
    }
    std::array<char, 256> name{};
    X509_NAME_get_text_by_NID(X509_get_subject_name(certificate), NID_commonName, name.data(),
                              name.size());
    return name.data();
  }

  template <class Buffers, class Handler>
  void async_read_some(const Buffers& buffers, Handler&& handler) {
    if (secure_) {
      secure_->async_read_some(buffers, std::forward<Handler>(handler));
    } else {
      plain_.async_read_some(buffers, std::forward<Handler>(handler));
    }
  }

  template <class Buffers, class Handler>
  void async_write_some(const Buffers& buffers, Handler&& handler) {
    if (secure_) {
      secure_->async_write_some(buffers, std::forward<Handler>(handler));
    } else {
      plain_.async_write_some(buffers, std::forward<Handler>(handler));
    }
  }

 private:
  boost::beast::tcp_stream plain_;
  TlsContext tls_;
  std::optional<boost::asio::ssl::stream<boost::beast::tcp_stream&>> secure_;
};

}  // namespace fluxo
