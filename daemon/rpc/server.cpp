#include "daemon/rpc/server.h"

#include <condition_variable>
#include <mutex>
#include <thread>

#include <grpc/support/log.h>
#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/resource_quota.h>
#include <grpcpp/server_builder.h>
#include <spdlog/spdlog.h>

#include "daemon/rpc/guard.h"
#include "daemon/rpc/health.h"
#include "daemon/rpc/metering.h"
#include "daemon/rpc/service.h"
#include "solver/model/input_error.h"

namespace fluxo {
namespace {

// gRPC has all of a message in memory before it looks at its size. Beyond room for so many of the
// largest, and for the connections themselves, it cancels calls.
constexpr std::size_t kMessagesBuffered = 3;
constexpr std::size_t kConnectionsMib = 256;
constexpr int kHandshakeMs = 10'000;
// Beyond what the limits allow, so that a call meets a refusal before it has to wait for a stream.
constexpr std::size_t kSpareStreams = 100;
// Only reflection has a thread for each call.
constexpr int kMostThreads = 64;
// Pings find the watchers that vanished without closing their connection.
constexpr int kKeepaliveMs = 60'000;
constexpr int kLeastClientPingIntervalMs = 5'000;
constexpr std::chrono::seconds kShutdownGrace{2};

// gRPC's threads for callbacks each sleep for 100 ms after a second with no work, and a call that
// comes meanwhile waits for them. A health check of its own, this often, keeps one of them awake.
constexpr std::chrono::milliseconds kStayAwake{700};

void stay_awake(const std::stop_token& closing, const std::shared_ptr<grpc::Channel>& channel) {
  grpc::health::v1::Health::Stub health(channel);
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any timer;
  while (!timer.wait_for(lock, closing, kStayAwake, [&] { return closing.stop_requested(); })) {
    grpc::ClientContext context;
    context.set_deadline(std::chrono::system_clock::now() + kShutdownGrace);
    Health::Response response;
    static_cast<void>(health.Check(&context, {}, &response));
  }
}

void set_limits(const RpcLimits& limits, grpc::ServerBuilder& builder) {
  builder.SetMaxReceiveMessageSize(static_cast<int>(bytes_of_mib(limits.message_mib)));
  builder.SetResourceQuota(
      grpc::ResourceQuota()
          .Resize(bytes_of_mib(kMessagesBuffered * limits.message_mib + kConnectionsMib))
          .SetMaxThreads(kMostThreads));
  builder.AddChannelArgument(GRPC_ARG_SERVER_HANDSHAKE_TIMEOUT_MS, kHandshakeMs);
  builder.AddChannelArgument(
      GRPC_ARG_MAX_CONCURRENT_STREAMS,
      static_cast<int>(limits.queued_writes + limits.watchers + limits.reads + kSpareStreams));
  // It would unpack a message whole, too, before it looks at its size.
  builder.SetCompressionAlgorithmSupportStatus(GRPC_COMPRESS_DEFLATE, false);
  builder.SetCompressionAlgorithmSupportStatus(GRPC_COMPRESS_GZIP, false);
}

void log_from_grpc(gpr_log_func_args* entry) {
  spdlog::log(
      entry->severity == GPR_LOG_SEVERITY_ERROR ? spdlog::level::warn : spdlog::level::debug,
      "gRPC: {}", printable(entry->message));
}

}  // namespace

struct RpcServer::Parts {
  Parts(Engine& engine, Installations& installations, Gate& gate, CallMeter& meter,
        const RpcSettings& settings)
      : service(engine, installations, gate, meter.watchers(), settings, closing.get_token()),
        health(closing.get_token(), Quota(settings.limits.watchers)),
        credentials(guard(gate, meter)) {}

  std::stop_source closing;
  Service service;
  Health health;
  std::shared_ptr<grpc::ServerCredentials> credentials;
  int port = 0;
  std::unique_ptr<grpc::Server> server;
  std::jthread waker;
};

RpcServer::RpcServer(const std::string& address, Engine& engine, Installations& installations,
                     Gate& gate, CallMeter& meter, const RpcSettings& settings)
    : parts_(std::make_unique<Parts>(engine, installations, gate, meter, settings)) {
  gpr_set_log_function(log_from_grpc);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  grpc::ServerBuilder builder;
  // Otherwise a second daemon would share the port, and answer some of the calls.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, kKeepaliveMs);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS,
                             kLeastClientPingIntervalMs);
  set_limits(settings.limits, builder);
  builder.AddListeningPort(address, parts_->credentials, &parts_->port);
  std::vector<std::unique_ptr<grpc::experimental::ServerInterceptorFactoryInterface>> interceptors;
  interceptors.push_back(metering(meter));
  builder.experimental().SetInterceptorCreators(std::move(interceptors));
  builder.RegisterService(&parts_->service);
  builder.RegisterService(&parts_->health);
  parts_->server = builder.BuildAndStart();
  if (!parts_->server) {
    throw std::runtime_error(fmt::format(
        "cannot listen for gRPC on {}; is another fluxod running? See --listen", address));
  }
  parts_->waker = std::jthread(stay_awake, parts_->server->InProcessChannel({}));
}

RpcServer::~RpcServer() {
  parts_->waker = {};
  parts_->closing.request_stop();
  parts_->server->Shutdown(std::chrono::system_clock::now() + kShutdownGrace);
}

std::uint16_t RpcServer::port() const {
  return static_cast<std::uint16_t>(parts_->port);
}

}  // namespace fluxo
