#include "daemon/access/gate.h"

#include <absl/strings/ascii.h>
#include <absl/strings/escaping.h>
#include <absl/strings/match.h>
#include <spdlog/spdlog.h>

#include "solver/model/input_error.h"

namespace fluxo {
namespace {

// A browser can send a token only as the password of basic authentication. Empty if there is none.
std::string token_in(absl::string_view header) {
  const absl::string_view value =
      absl::StripAsciiWhitespace(header.substr(std::min(header.find(' '), header.size())));
  if (absl::StartsWithIgnoreCase(header, "Bearer ")) {
    return std::string(value);
  }
  std::string pair;
  return absl::StartsWithIgnoreCase(header, "Basic ") && absl::Base64Unescape(value, &pair)
             ? pair.substr(pair.find(':') + 1)
             : "";
}

}  // namespace

Gate::Gate(AccessFiles files) : files_(std::move(files)) {
  load_certificates();
  load_tokens();
}

std::shared_ptr<const Certificates> Gate::certificates() const {
  const std::lock_guard lock(mutex_);
  return certificates_;
}

Caller Gate::admit(const Credentials& credentials, Role role) const {
  const bool asks_certificate = credentials.protocol == Protocol::kGrpc
                                    ? !files_.client_ca.empty()
                                    : files_.http_asks_certificate();
  if (asks_certificate && !credentials.certificate) {
    throw AccessError("a client certificate is required", false);
  }
  if (files_.tokens.empty()) {
    return {printable(credentials.certificate.value_or(""))};
  }
  const std::string token = token_in(credentials.authorization);
  const std::lock_guard lock(mutex_);
  const Caller* caller = tokens_->find(token);
  if (caller == nullptr) {
    throw AccessError(token.empty() ? "a token is required" : "the token is not known", false);
  }
  if (caller->role < role) {
    throw AccessError(fmt::format("the token of {} may only read", quote(caller->name)), true);
  }
  return *caller;
}

void Gate::reload() {
  const auto attempt = [&](const char* what, bool (Gate::*load)()) {
    try {
      if ((this->*load)()) {
        spdlog::info("reloaded the {}", what);
      }
    } catch (const std::exception& error) {
      spdlog::error("keeping the old {}: {}", what, error.what());
    }
  };
  attempt("certificates", &Gate::load_certificates);
  attempt("tokens", &Gate::load_tokens);
  reloaded_.raise();
}

bool Gate::load_certificates() {
  if (!files_.encrypts()) {
    return false;
  }
  auto certificates = std::make_shared<const Certificates>(files_);
  const std::lock_guard lock(mutex_);
  certificates_ = std::move(certificates);
  return true;
}

bool Gate::load_tokens() {
  if (files_.tokens.empty()) {
    return false;
  }
  Tokens tokens(files_.tokens);
  const std::lock_guard lock(mutex_);
  tokens_ = std::move(tokens);
  return true;
}

}  // namespace fluxo
