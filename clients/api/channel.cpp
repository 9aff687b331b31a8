#include "clients/api/channel.h"

#include <algorithm>

#include <absl/strings/ascii.h>
#include <fmt/core.h>
#include <grpc/support/log.h>
#include <grpcpp/create_channel.h>

#include "clients/api/loopback.h"
#include "clients/formats/text/document.h"

namespace fluxo::api {
namespace {

// A daemon that hangs or vanishes is noticed within about twice this.
constexpr int kKeepaliveMs = 10'000;
constexpr int kRetryMs = 100;

std::string pem_in(const std::string& path, const char* kind) {
  if (path.empty()) {
    return "";
  }
  std::string text = formats::read_document(path).text;
  if (text.find(fmt::format("{}-----", kind)) == std::string::npos) {
    throw InputError(fmt::format("{} has no PEM {}", path, absl::AsciiStrToLower(kind)));
  }
  return text;
}

std::shared_ptr<grpc::ChannelCredentials> credentials_for(const Settings& settings) {
  if (settings.tls_cert.empty() != settings.tls_key.empty() ||
      (!settings.tls_cert.empty() && settings.tls_ca.empty())) {
    throw InputError("a client certificate takes all of --tls-cert, --tls-key and --tls-ca");
  }
  return settings.tls_ca.empty() ? grpc::InsecureChannelCredentials()
                                 : grpc::SslCredentials({pem_in(settings.tls_ca, "CERTIFICATE"),
                                                         pem_in(settings.tls_key, "PRIVATE KEY"),
                                                         pem_in(settings.tls_cert, "CERTIFICATE")});
}

}  // namespace

std::shared_ptr<grpc::Channel> open_channel(const Settings& settings, const std::string& address) {
  gpr_set_log_function([](gpr_log_func_args*) {});  // each failure also comes back as a status
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  // A new client must not inherit a dead connection from another in the same process.
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, kKeepaliveMs);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, kKeepaliveMs);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, kRetryMs);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 5 * kRetryMs);
  return grpc::CreateCustomChannel(address, credentials_for(settings), arguments);
}

std::string authorization_for(const Settings& settings, const std::string& address) {
  const bool from_file = !settings.token_file.empty();
  std::string token = from_file ? formats::read_document(settings.token_file).text : settings.token;
  absl::StripAsciiWhitespace(&token);
  if (token.empty()) {
    return "";
  }
  if (!std::ranges::all_of(token, absl::ascii_isgraph)) {
    throw InputError(fmt::format("{} must hold one token and nothing else",
                                 from_file ? settings.token_file : "FLUXO_TOKEN"));
  }
  if (settings.tls_ca.empty() && !is_loopback(address.substr(0, address.rfind(':')))) {
    throw InputError(
        fmt::format("the token would travel to {} in the clear; give --tls-ca", quote(address)));
  }
  return "Bearer " + token;
}

}  // namespace fluxo::api
