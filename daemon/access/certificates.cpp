#include "daemon/access/certificates.h"

#include <stdexcept>

#include <boost/asio/ssl/context.hpp>
#include <fmt/core.h>
#include <openssl/x509v3.h>

#include "proto/program/secret_file.h"

namespace fluxo {

Certificates::Certificates(const AccessFiles& files)
    : chain(read_secret_file(files.certificate)),
      key(read_secret_file(files.key)),
      client_ca(files.client_ca.empty() ? "" : read_secret_file(files.client_ca)),
      http(std::make_shared<boost::asio::ssl::context>(boost::asio::ssl::context::tls_server)) {
  using boost::asio::buffer;
  boost::system::error_code error;
  const auto expect = [&](const std::string& file, const std::string& what, bool holds = true) {
    if (error || !holds) {
      throw std::runtime_error(
          fmt::format("{} is not {}{}", file, what, error ? " (" + error.message() + ")" : ""));
    }
  };
  SSL_CTX* native = http->native_handle();
  SSL_CTX_set_min_proto_version(native, TLS1_2_VERSION);
  // A resumed session would skip the check of the client's certificate.
  SSL_CTX_set_session_cache_mode(native, SSL_SESS_CACHE_OFF);
  SSL_CTX_set_options(native, SSL_OP_NO_TICKET | SSL_OP_NO_RENEGOTIATION);
  SSL_CTX_set_num_tickets(native, 0);
  // Otherwise OpenSSL asks on the terminal.
  http->set_password_callback([](std::size_t, auto) { return std::string(); });

  expect(files.certificate, "a PEM certificate",
         !http->use_certificate_chain(buffer(chain), error));
  expect(files.certificate, "valid any more: it has expired",
         X509_cmp_current_time(X509_get0_notAfter(SSL_CTX_get0_certificate(native))) > 0);
  const std::string fitting_key = "the PEM key, with no password, of " + files.certificate;
  expect(files.key, fitting_key,
         !http->use_private_key(buffer(key), boost::asio::ssl::context::pem, error));
  expect(files.key, fitting_key, SSL_CTX_check_private_key(native) == 1);
  if (!files.client_ca.empty()) {
    expect(files.client_ca, "a list of PEM certificates",
           !http->add_certificate_authority(buffer(client_ca), error) && !client_ca.empty());
  }
  if (files.http_asks_certificate()) {
    http->set_verify_mode(boost::asio::ssl::verify_peer);
  }
}

bool Certificates::covers(const std::string& host) const {
  return !host.starts_with('.') && X509_check_host(SSL_CTX_get0_certificate(http->native_handle()),
                                                   host.data(), host.size(), 0, nullptr) == 1;
}

}  // namespace fluxo
