#include "clients/api/peer.h"

#include <chrono>
#include <optional>

#include <fmt/core.h>

#include "clients/api/channel.h"
#include "solver/model/input_error.h"

namespace fluxo::api {
namespace {

constexpr std::chrono::milliseconds kStartPatience{1500};
// gRPC cannot cut a wait for a connection short, so it is made of waits of this length.
constexpr std::chrono::milliseconds kStartSlice{50};

// gRPC chains its causes with colons, the root cause last.
std::string_view last_clause(std::string_view message) {
  const std::size_t colon = message.rfind(": ");
  return colon == std::string_view::npos ? message : message.substr(colon + 2);
}

std::optional<InputError::Kind> refusal_in(grpc::StatusCode code) {
  switch (code) {
    case grpc::StatusCode::INVALID_ARGUMENT:
      return InputError::Kind::kInvalid;
    case grpc::StatusCode::NOT_FOUND:
      return InputError::Kind::kNotFound;
    case grpc::StatusCode::ALREADY_EXISTS:
      return InputError::Kind::kAlreadyExists;
    case grpc::StatusCode::FAILED_PRECONDITION:
      return InputError::Kind::kInUse;
    case grpc::StatusCode::ABORTED:
      return InputError::Kind::kConflict;
    default:
      return std::nullopt;
  }
}

CallError::Kind failure_in(grpc::StatusCode code) {
  switch (code) {
    case grpc::StatusCode::UNAVAILABLE:
      return CallError::Kind::kUnavailable;
    case grpc::StatusCode::UNAUTHENTICATED:
    case grpc::StatusCode::PERMISSION_DENIED:
      return CallError::Kind::kDenied;
    case grpc::StatusCode::DEADLINE_EXCEEDED:
      return CallError::Kind::kTimedOut;
    default:
      return CallError::Kind::kOther;
  }
}

const char* advice_on(std::string_view cause, bool encrypted) {
  if (cause == "Connection refused" || cause == "No route to host") {
    return "Start it, or name it with --server or FLUXO_SERVER";
  }
  return encrypted ? "Check --server, and that each side trusts the other's certificate"
                   : "Check --server, and give --tls-ca if it serves TLS";
}

}  // namespace

Peer::Peer(const Settings& settings, std::string address)
    : address_(std::move(address)),
      authorization_(authorization_for(settings, address_)),
      encrypted_(!settings.tls_ca.empty()),
      channel_(open_channel(settings, address_)),
      stub_(std::make_unique<Stub>(channel_)) {}

std::unique_ptr<grpc::ClientContext> Peer::context() const {
  auto context = std::make_unique<grpc::ClientContext>();
  if (!authorization_.empty()) {
    context->AddMetadata("authorization", authorization_);
  }
  return context;
}

bool Peer::connected() const {
  return channel_->GetState(false) == GRPC_CHANNEL_READY;
}

void Peer::await_start(const std::stop_token& stop) const {
  for (auto left = kStartPatience / kStartSlice; left > 0 && !stop.stop_requested(); --left) {
    if (channel_->WaitForConnected(std::chrono::system_clock::now() + kStartSlice)) {
      return;
    }
  }
}

CallError Peer::failure(const grpc::Status& status) const {
  const grpc::StatusCode code = status.error_code();
  const std::string& message = status.error_message();
  if (code == grpc::StatusCode::UNAVAILABLE && message.starts_with("failed to connect")) {
    const std::string_view cause = last_clause(message);
    return {fmt::format("cannot reach fluxod at {} ({}). {}", quote(address_), cause,
                        advice_on(cause, encrypted_)),
            failure_in(code)};
  }
  const char* hint =
      code == grpc::StatusCode::UNAUTHENTICATED ? "; see --token-file and --tls-cert" : "";
  return {fmt::format("fluxod at {}: {}{}", quote(address_), message, hint), failure_in(code)};
}

void Peer::check(const grpc::Status& status) const {
  if (const auto refusal = refusal_in(status.error_code())) {
    throw InputError(status.error_message(), *refusal);
  }
  if (!status.ok()) {
    throw failure(status);
  }
}

}  // namespace fluxo::api
