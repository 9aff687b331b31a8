#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <stdexcept>

#include "daemon/access/certificates.h"
#include "daemon/access/tokens.h"
#include "daemon/runtime/signal.h"

namespace fluxo {

enum class Protocol : std::uint8_t { kGrpc, kHttp };

// What a caller has shown.
struct Credentials {
  Protocol protocol = Protocol::kGrpc;
  // The header's value, or empty.
  std::string authorization;
  // The common name of a certificate that TLS has verified.
  std::optional<std::string> certificate;
};

class AccessError : public std::runtime_error {
 public:
  AccessError(const std::string& message, bool known)
      : std::runtime_error(message), known_(known) {}

  // Whether the credentials were good, and only the role fell short.
  bool known() const { return known_; }

 private:
  bool known_;
};

// Decides who may call. Safe for any thread.
class Gate {
 public:
  // Throws std::runtime_error if a file is not fit for use.
  explicit Gate(AccessFiles files);

  const AccessFiles& files() const { return files_; }
  // Null without TLS.
  std::shared_ptr<const Certificates> certificates() const;

  // Throws an AccessError unless the caller has the role.
  Caller admit(const Credentials& credentials, Role role) const;

  // Reads the certificates and the tokens again. Of those that are not fit for use, it logs the
  // cause and keeps the old ones.
  void reload();
  [[nodiscard]] Signal::Subscription listen_for_reloads(std::function<void()> listener) {
    return reloaded_.listen(std::move(listener));
  }

 private:
  // Each returns whether its files are given.
  bool load_certificates();
  bool load_tokens();

  AccessFiles files_;
  mutable std::mutex mutex_;
  std::shared_ptr<const Certificates> certificates_;
  std::optional<Tokens> tokens_;
  Signal reloaded_;
};

}  // namespace fluxo
