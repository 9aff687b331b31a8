#include "clients/cli/daemon.h"

#include <algorithm>
#include <array>
#include <chrono>
#include <stdexcept>

#include <fmt/core.h>

#include "clients/cli/channel.h"
#include "fluxo/v1/service.grpc.pb.h"
#include "proto/wire/answers.h"
#include "solver/model/input_error.h"

namespace fluxo::cli {
namespace {

using Stub = v1::TrafficEngineering::Stub;

// A daemon that was started a moment ago gets this long to come up.
constexpr std::chrono::milliseconds kStartPatience{1500};
constexpr double kLongestWaitSeconds = 1e7;

// gRPC chains its causes with colons, the root cause last.
std::string_view last_clause(std::string_view message) {
  const std::size_t colon = message.rfind(": ");
  return colon == std::string_view::npos ? message : message.substr(colon + 2);
}

}  // namespace

class Daemon::Connection {
 public:
  explicit Connection(const Server& server)
      : address_(server.address),
        authorization_(authorization_for(server, address_)),
        encrypted_(!server.tls_ca.empty()),
        channel_(open_channel(server, address_)),
        stub_(channel_) {
    channel_->WaitForConnected(std::chrono::system_clock::now() + kStartPatience);
  }

  template <class Request, class Response>
  using Streamed = std::unique_ptr<grpc::ClientReader<Response>> (Stub::*)(grpc::ClientContext*,
                                                                           const Request&);

  template <class Request, class Response>
  Response call(grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&, Response*),
                const Request& request = {}) {
    grpc::ClientContext context;
    prepare(context);
    Response response;
    check((stub_.*method)(&context, request, &response));
    return response;
  }

  // Hands each part to `take`, until that returns false.
  template <class Request, class Response, class Take>
  void read(Streamed<Request, Response> method, const Request& request, Take take,
            std::optional<double> seconds = {}) {
    grpc::ClientContext context;
    prepare(context);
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

  // Sends what next() gives, up to a part that is complete.
  template <class Request, class Response, class Next>
  v1::Commit upload(
      std::unique_ptr<grpc::ClientWriter<Request>> (Stub::*method)(grpc::ClientContext*, Response*),
      Next next) {
    grpc::ClientContext context;
    prepare(context);
    Response response;
    const auto writer = (stub_.*method)(&context, &response);
    for (bool more = true; more;) {
      const Request request = next();
      more = writer->Write(request) && !request.complete();
    }
    writer->WritesDone();
    check(writer->Finish());
    return response.commit();
  }

 private:
  void prepare(grpc::ClientContext& context) const {
    if (!authorization_.empty()) {
      context.AddMetadata("authorization", authorization_);
    }
  }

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
      throw std::runtime_error(fmt::format("fluxod at {}: {}; see --token-file and --tls-cert",
                                           quote(address_), message));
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
  std::string authorization_;
  bool encrypted_;
  std::shared_ptr<grpc::Channel> channel_;
  Stub stub_;
};

Daemon::Daemon(const Server& server) : connection_(std::make_unique<Connection>(server)) {}

Daemon::~Daemon() = default;

v1::Commit Daemon::replace_network(wire::Parts<v1::GetNetworkResponse> parts) {
  return connection_->upload(&Stub::ReplaceNetwork, [&] {
    v1::ReplaceNetworkRequest request;
    request.mutable_network()->Swap(parts.next().mutable_network());
    request.set_complete(parts.done());
    return request;
  });
}

v1::Commit Daemon::restore(wire::Parts<v1::Backup> parts) {
  return connection_->upload(&Stub::RestoreBackup, [&] {
    v1::RestoreBackupRequest request;
    *request.mutable_backup() = parts.next();
    request.set_complete(parts.done());
    return request;
  });
}

v1::Backup Daemon::backup() {
  return std::move(*connection_->read_whole(&Stub::GetBackup).mutable_backup());
}

v1::GetHistoryResponse Daemon::history(const v1::GetHistoryRequest& request) {
  return connection_->read_whole(&Stub::GetHistory, request);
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
