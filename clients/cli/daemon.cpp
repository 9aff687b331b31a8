#include "clients/cli/daemon.h"

#include <algorithm>
#include <array>
#include <chrono>
#include <stdexcept>

#include <fmt/core.h>
#include <grpc/support/log.h>
#include <grpcpp/create_channel.h>

#include "fluxo/v1/service.grpc.pb.h"
#include "proto/wire/answers.h"
#include "solver/model/input_error.h"

namespace fluxo::cli {
namespace {

using Stub = v1::TrafficEngineering::Stub;

// A daemon that hangs or vanishes is noticed within about twice this.
constexpr int kKeepaliveMs = 10'000;
// A daemon that was started a moment ago gets this long to come up.
constexpr std::chrono::milliseconds kStartPatience{1500};
constexpr int kRetryMs = 100;
constexpr double kLongestWaitSeconds = 1e7;

std::shared_ptr<grpc::Channel> open_channel(const std::string& address) {
  gpr_set_log_function([](gpr_log_func_args*) {});  // each failure also comes back as a status
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, kKeepaliveMs);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, kKeepaliveMs);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, kRetryMs);
  auto channel = grpc::CreateCustomChannel(address, grpc::InsecureChannelCredentials(), arguments);
  channel->WaitForConnected(std::chrono::system_clock::now() + kStartPatience);
  return channel;
}

// gRPC chains its causes with colons, the root cause last.
std::string_view last_clause(std::string_view message) {
  const std::size_t colon = message.rfind(": ");
  return colon == std::string_view::npos ? message : message.substr(colon + 2);
}

}  // namespace

class Daemon::Connection {
 public:
  explicit Connection(const std::string& address)
      : address_(address), stub_(open_channel(address)) {}

  template <class Request, class Response>
  using Streamed = std::unique_ptr<grpc::ClientReader<Response>> (Stub::*)(grpc::ClientContext*,
                                                                           const Request&);

  template <class Request, class Response>
  Response call(grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&, Response*),
                const Request& request = {}) {
    grpc::ClientContext context;
    Response response;
    check((stub_.*method)(&context, request, &response));
    return response;
  }

  // Hands each part to `take`, until that returns false.
  template <class Request, class Response, class Take>
  void read(Streamed<Request, Response> method, const Request& request, Take take,
            std::optional<double> seconds = {}) {
    grpc::ClientContext context;
    if (seconds) {
      const std::chrono::duration<double> wait(std::min(*seconds, kLongestWaitSeconds));
      context.set_deadline(std::chrono::system_clock::now() +
                           std::chrono::duration_cast<std::chrono::microseconds>(wait));
    }
    const auto reader = (stub_.*method)(&context, request);
    for (Response part; reader->Read(&part);) {
      if (!take(part)) {
        context.TryCancel();
        return;
      }
    }
    check(reader->Finish());
  }

  template <class Request, class Response>
  Response read_whole(Streamed<Request, Response> method, const Request& request = {},
                      std::optional<double> seconds = {}) {
    Response whole;
    const auto merge = [&](const Response& part) {
      wire::merge_part(part, whole);
      return true;
    };
    read(method, request, merge, seconds);
    return whole;
  }

  v1::Commit upload(wire::Parts<v1::GetNetworkResponse> parts) {
    grpc::ClientContext context;
    v1::ReplaceNetworkResponse response;
    const auto writer = stub_.ReplaceNetwork(&context, &response);
    for (bool open = true; open && !parts.done();) {
      v1::ReplaceNetworkRequest request;
      request.mutable_network()->Swap(parts.next().mutable_network());
      request.set_complete(parts.done());
      open = writer->Write(request);
    }
    writer->WritesDone();
    check(writer->Finish());
    return response.commit();
  }

 private:
  void check(const grpc::Status& status) const {
    if (status.ok()) {
      return;
    }
    const std::string& message = status.error_message();
    if (status.error_code() == grpc::StatusCode::DEADLINE_EXCEEDED) {
      throw std::runtime_error("the daemon had no answer within --time-limit");
    }
    if (status.error_code() == grpc::StatusCode::UNAVAILABLE &&
        message.starts_with("failed to connect")) {
      throw std::runtime_error(fmt::format(
          "cannot reach fluxod at {} ({}). Start it, or name it with --server or FLUXO_SERVER",
          quote(address_), last_clause(message)));
    }
    constexpr std::array kRefusals{grpc::StatusCode::INVALID_ARGUMENT, grpc::StatusCode::NOT_FOUND,
                                   grpc::StatusCode::ALREADY_EXISTS,
                                   grpc::StatusCode::FAILED_PRECONDITION};
    if (std::ranges::count(kRefusals, status.error_code()) > 0) {
      throw InputError(message);
    }
    throw std::runtime_error(fmt::format("fluxod at {}: {}", quote(address_), message));
  }

  std::string address_;
  Stub stub_;
};

Daemon::Daemon(const std::string& address) : connection_(std::make_unique<Connection>(address)) {}

Daemon::~Daemon() = default;

v1::Commit Daemon::replace_network(wire::Parts<v1::GetNetworkResponse> parts) {
  return connection_->upload(std::move(parts));
}

v1::Commit Daemon::apply(const v1::ApplyRequest& request) {
  return connection_->call(&Stub::Apply, request).commit();
}

v1::SetPolicyResponse Daemon::set_policy(const v1::SetPolicyRequest& request) {
  return connection_->call(&Stub::SetPolicy, request);
}

v1::SelectParetoPointResponse Daemon::select(const std::string& point) {
  v1::SelectParetoPointRequest request;
  request.set_point(point);
  return connection_->call(&Stub::SelectParetoPoint, request);
}

v1::GetStatusResponse Daemon::status() {
  return connection_->call(&Stub::GetStatus);
}

v1::Policy Daemon::policy() {
  return connection_->call(&Stub::GetPolicy).policy();
}

v1::Network Daemon::network() {
  return std::move(*connection_->read_whole(&Stub::GetNetwork).mutable_network());
}

v1::Network Daemon::nodes() {
  v1::Network network;
  connection_->read(&Stub::GetNetwork, {}, [&](const v1::GetNetworkResponse& part) {
    network.MergeFrom(part.network());
    return network.arcs().empty() && network.demands().empty();
  });
  return network;
}

v1::Routing Daemon::routing() {
  return std::move(*connection_->read_whole(&Stub::GetRouting).mutable_routing());
}

v1::GetArcLoadsResponse Daemon::arc_loads() {
  return connection_->read_whole(&Stub::GetArcLoads);
}

v1::ParetoFront Daemon::pareto(const v1::GetParetoRequest& request, std::optional<double> seconds) {
  return std::move(*connection_->read_whole(&Stub::GetPareto, request, seconds).mutable_front());
}

v1::WhatIfResult Daemon::what_if(const v1::WhatIfRequest& request) {
  return std::move(*connection_->read_whole(&Stub::WhatIf, request).mutable_result());
}

v1::FailureSweep Daemon::sweep_failures(
    const v1::SweepFailuresRequest& request,
    const std::function<void(std::size_t done, std::size_t total)>& on_progress) {
  v1::SweepFailuresResponse whole;
  connection_->read(&Stub::SweepFailures, request, [&](const v1::SweepFailuresResponse& part) {
    part.has_sweep() ? wire::merge_part(part, whole) : on_progress(part.done(), part.total());
    return true;
  });
  return std::move(*whole.mutable_sweep());
}

v1::Headroom Daemon::headroom(const v1::GetHeadroomRequest& request) {
  return std::move(*connection_->read_whole(&Stub::GetHeadroom, request).mutable_headroom());
}

v1::Explanation Daemon::explain(const std::string& demand) {
  v1::ExplainDemandRequest request;
  request.set_demand(demand);
  return connection_->call(&Stub::ExplainDemand, request).explanation();
}

v1::ComputePathResponse Daemon::compute_path(const v1::ComputePathRequest& request) {
  return connection_->call(&Stub::ComputePath, request);
}

v1::ReoptimizeResponse Daemon::reoptimize(const v1::ReoptimizeRequest& request) {
  return connection_->read_whole(&Stub::Reoptimize, request);
}

void Daemon::watch(const std::function<void(const v1::WatchRoutingResponse&)>& visit) {
  v1::WatchRoutingResponse update;
  connection_->read(&Stub::WatchRouting, {}, [&](const v1::WatchRoutingResponse& part) {
    update.MergeFrom(part);
    if (update.complete()) {
      visit(std::exchange(update, {}));
    }
    return true;
  });
}

}  // namespace fluxo::cli
