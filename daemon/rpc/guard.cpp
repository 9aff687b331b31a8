#include "daemon/rpc/guard.h"

#include <algorithm>
#include <array>

#include <absl/strings/str_replace.h>
#include <grpc/grpc_security.h>

#include "daemon/rpc/errors.h"

namespace fluxo {
namespace {

// None for a call that is open to all. Whatever is not named here takes a writer.
std::optional<Role> role_for(std::string_view path) {
  if (path == "/grpc.health.v1.Health/Check" || path == "/grpc.health.v1.Health/Watch") {
    return std::nullopt;
  }
  // Reoptimize asks for a writer itself, unless it is a dry run.
  constexpr auto kReads = std::to_array<std::string_view>(
      {"ComputePath", "ExplainDemand", "GetArcLoads", "GetBackup", "GetHeadroom", "GetHistory",
       "GetInstallations", "GetNetwork", "GetPareto", "GetPolicy", "GetRouting", "GetStatus",
       "Reoptimize", "SweepFailures", "WatchRouting", "WhatIf"});
  constexpr std::string_view kService = "/fluxo.v1.TrafficEngineering/";
  const bool reads = path.starts_with(kService)
                         ? std::ranges::count(kReads, path.substr(kService.size())) > 0
                         : path.starts_with("/grpc.reflection.");
  return reads ? Role::kRead : Role::kWrite;
}

std::string_view slice_text(const grpc_slice& slice) {
  return {reinterpret_cast<const char*>(GRPC_SLICE_START_PTR(slice)), GRPC_SLICE_LENGTH(slice)};
}

// property(name) is the first value that the connection has for it.
template <class Property>
std::optional<std::string> certificate_name(Property property) {
  return property(GRPC_X509_PEM_CERT_PROPERTY_NAME)
             ? std::optional(property(GRPC_X509_CN_PROPERTY_NAME).value_or(""))
             : std::nullopt;
}

// It is built on gRPC's C interface: the C++ one takes new certificates only by watching files, and
// checks calls only under TLS.
class Guard final : public grpc::ServerCredentials {
 public:
  Guard(const Gate& gate, CallMeter& meter) : gate_(&gate), meter_(&meter) {}

  void SetAuthMetadataProcessor(
      const std::shared_ptr<grpc::AuthMetadataProcessor>& /*processor*/) override {
    throw std::logic_error("the guard has a processor of its own");
  }

 private:
  int AddPortToServer(const std::string& address, grpc_server* server) override {
    const AccessFiles& files = gate_->files();
    // A caller with no certificate gets through the handshake, since health is open.
    const auto asking = files.client_ca.empty() ? GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE
                                                : GRPC_SSL_REQUEST_CLIENT_CERTIFICATE_AND_VERIFY;
    grpc_server_credentials* credentials =
        files.encrypts() ? grpc_ssl_server_credentials_create_with_options(
                               grpc_ssl_server_credentials_create_options_using_config_fetcher(
                                   asking, fetch, this))
                         : grpc_insecure_server_credentials_create();
    if (files.asks_credentials()) {
      grpc_server_credentials_set_auth_metadata_processor(credentials, {process, nullptr, this});
    }
    const int port = grpc_server_add_http2_port(server, address.c_str(), credentials);
    grpc_server_credentials_release(credentials);
    return port;
  }

  // Called before each handshake.
  static grpc_ssl_certificate_config_reload_status fetch(
      void* self, grpc_ssl_server_certificate_config** config) {
    auto& guard = *static_cast<Guard*>(self);
    const std::lock_guard lock(guard.mutex_);
    const std::shared_ptr<const Certificates> now = guard.gate_->certificates();
    if (std::exchange(guard.served_, now) == now) {
      return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_UNCHANGED;
    }
    const grpc_ssl_pem_key_cert_pair pair{now->key.c_str(), now->chain.c_str()};
    // gRPC insists on authorities, even where it asks for no certificate.
    const std::string& authorities = now->client_ca.empty() ? now->chain : now->client_ca;
    *config = grpc_ssl_server_certificate_config_create(authorities.c_str(), &pair, 1);
    return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_NEW;
  }

  static void process(void* self, grpc_auth_context* connection, const grpc_metadata* headers,
                      std::size_t count, grpc_process_auth_metadata_done_cb done, void* call) {
    const auto header = [&](std::string_view name) {
      const grpc_metadata* found =
          std::find_if(headers, headers + count,
                       [&](const grpc_metadata& one) { return slice_text(one.key) == name; });
      return found == headers + count ? std::string_view() : slice_text(found->value);
    };
    const auto property = [&](const char* name) {
      grpc_auth_property_iterator values =
          grpc_auth_context_find_properties_by_name(connection, name);
      const grpc_auth_property* first = grpc_auth_property_iterator_next(&values);
      return first == nullptr ? std::nullopt
                              : std::optional(std::string(first->value, first->value_length));
    };
    auto& guard = *static_cast<Guard*>(self);
    grpc::Status status;
    try {
      if (const std::optional<Role> role = role_for(header(":path"))) {
        guard.gate_->admit(
            {Protocol::kGrpc, std::string(header("authorization")), certificate_name(property)},
            *role);
      }
    } catch (const std::exception&) {
      guard.meter_->record_refusal();
      status = status_of(std::current_exception());
    }
    done(call, nullptr, 0, nullptr, 0, static_cast<grpc_status_code>(status.error_code()),
         status.error_message().c_str());
  }

  const Gate* gate_;
  CallMeter* meter_;
  std::mutex mutex_;
  std::shared_ptr<const Certificates> served_;
};

}  // namespace

std::shared_ptr<grpc::ServerCredentials> guard(const Gate& gate, CallMeter& meter) {
  return std::make_shared<Guard>(gate, meter);
}

Credentials credentials_of(const grpc::ServerContextBase& context) {
  Credentials credentials;
  if (const auto found = context.client_metadata().find("authorization");
      found != context.client_metadata().end()) {
    credentials.authorization.assign(found->second.data(), found->second.size());
  }
  if (const auto connection = context.auth_context()) {
    credentials.certificate = certificate_name([&](const char* name) {
      const std::vector<grpc::string_ref> values = connection->FindPropertyValues(name);
      return values.empty() ? std::nullopt
                            : std::optional(std::string(values[0].data(), values[0].size()));
    });
  }
  return credentials;
}

Author author_of(const grpc::ServerContextBase& context, const Gate& gate) {
  // As in ipv4:127.0.0.1:5000 or ipv6:%5B::1%5D:5000.
  const std::string peer = context.peer();
  return {gate.admit(credentials_of(context), Role::kWrite).name,
          absl::StrReplaceAll(peer.substr(peer.find(':') + 1), {{"%5B", "["}, {"%5D", "]"}})};
}

}  // namespace fluxo
