#include "clients/api/peer.h"

#include <algorithm>
#include <array>
#include <chrono>
#include <stdexcept>

#include <fmt/core.h>

#include "clients/api/channel.h"
#include "solver/model/input_error.h"

namespace fluxo::cli {
namespace {

constexpr std::chrono::milliseconds kStartPatience{1500};

// gRPC chains its causes with colons, the root cause last.
std::string_view last_clause(std::string_view message) {
  const std::size_t colon = message.rfind(": ");
  return colon == std::string_view::npos ? message : message.substr(colon + 2);
}

}  // namespace

Peer::Peer(const Server& server, std::string address)
    : address_(std::move(address)),
      authorization_(authorization_for(server, address_)),
      encrypted_(!server.tls_ca.empty()),
      channel_(open_channel(server, address_)),
      stub_(std::make_unique<Stub>(channel_)) {}

std::unique_ptr<grpc::ClientContext> Peer::context() const {
  auto context = std::make_unique<grpc::ClientContext>();
  if (!authorization_.empty()) {
    context->AddMetadata("authorization", authorization_);
  }
  return context;
}

void Peer::await_start() const {
  channel_->WaitForConnected(std::chrono::system_clock::now() + kStartPatience);
}

void Peer::check(const grpc::Status& status) const {
  if (status.ok()) {
    return;
  }
  const std::string& message = status.error_message();
  if (status.error_code() == grpc::StatusCode::DEADLINE_EXCEEDED) {
    throw std::runtime_error("the daemon had no answer within --time-limit");
  }
  if (status.error_code() == grpc::StatusCode::UNAVAILABLE &&
      message.starts_with("failed to connect")) {
    const std::string_view cause = last_clause(message);
    const char* advice = cause == "Connection refused" || cause == "No route to host"
                             ? "Start it, or name it with --server or FLUXO_SERVER"
                         : encrypted_
                             ? "Check --server, and that each side trusts the other's certificate"
                             : "Check --server, and give --tls-ca if it serves TLS";
    throw std::runtime_error(
        fmt::format("cannot reach fluxod at {} ({}). {}", quote(address_), cause, advice));
  }
  if (status.error_code() == grpc::StatusCode::UNAUTHENTICATED) {
    throw std::runtime_error(
        fmt::format("fluxod at {}: {}; see --token-file and --tls-cert", quote(address_), message));
  }
  if (status.error_code() == grpc::StatusCode::ABORTED) {
    throw InputError(message, InputError::Kind::kConflict);
  }
  constexpr std::array kRefusals{grpc::StatusCode::INVALID_ARGUMENT, grpc::StatusCode::NOT_FOUND,
                                 grpc::StatusCode::ALREADY_EXISTS,
                                 grpc::StatusCode::FAILED_PRECONDITION};
  if (std::ranges::count(kRefusals, status.error_code()) > 0) {
    throw InputError(message);
  }
  throw std::runtime_error(fmt::format("fluxod at {}: {}", quote(address_), message));
}

}  // namespace fluxo::cli
