#pragma once

#include <memory>
#include <string>

#include "daemon/access/access_files.h"

namespace boost::asio::ssl {
class context;
}  // namespace boost::asio::ssl

namespace fluxo {

// What TLS needs, as one reading of the files found it.
struct Certificates {
  // Throws std::runtime_error, which names the file, if they are not fit to serve with.
  explicit Certificates(const AccessFiles& files);

  // Whether the daemon's certificate is for this host name.
  bool covers(const std::string& host) const;

  // As PEM.
  std::string chain;
  std::string key;
  std::string client_ca;
  std::shared_ptr<boost::asio::ssl::context> http;
};

}  // namespace fluxo
