#include "daemon/rpc/server.h"

#include <condition_variable>
#include <mutex>
#include <thread>

#include <grpc/support/log.h>
#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server_builder.h>
#include <spdlog/spdlog.h>

#include "daemon/rpc/health.h"
#include "daemon/rpc/metering.h"
#include "daemon/rpc/service.h"
#include "solver/model/input_error.h"

namespace fluxo {
namespace {

// Room for a batch that sets two million demands.
constexpr int kMostRequestBytes = 256 << 20;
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

void log_from_grpc(gpr_log_func_args* entry) {
  spdlog::log(
      entry->severity == GPR_LOG_SEVERITY_ERROR ? spdlog::level::warn : spdlog::level::debug,
      "gRPC: {}", printable(entry->message));
}

}  // namespace

struct RpcServer::Parts {
  Parts(Engine& engine, const Quota& watchers, std::size_t threads)
      : service(engine, watchers, threads, closing.get_token()), health(closing.get_token()) {}

  std::stop_source closing;
  Service service;
  Health health;
  int port = 0;
  std::unique_ptr<grpc::Server> server;
  std::jthread waker;
};

RpcServer::RpcServer(const std::string& address, Engine& engine, CallMeter& meter,
                     std::size_t threads)
    : parts_(std::make_unique<Parts>(engine, meter.watchers(), threads)) {
  gpr_set_log_function(log_from_grpc);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  grpc::ServerBuilder builder;
  // Otherwise a second daemon would share the port, and answer some of the calls.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, kKeepaliveMs);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS,
                             kLeastClientPingIntervalMs);
  builder.SetMaxReceiveMessageSize(kMostRequestBytes);
  builder.AddListeningPort(address, grpc::InsecureServerCredentials(), &parts_->port);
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
