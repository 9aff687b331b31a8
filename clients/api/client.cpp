#include "clients/api/client.h"

#include <algorithm>
#include <chrono>
#include <limits>
#include <random>

#include <fmt/core.h>

#include "clients/api/spread_sweep.h"
#include "clients/cli/views/effect.h"
#include "proto/wire/answers.h"

namespace fluxo::cli {

class Daemon::Connection {
 public:
  explicit Connection(const Server& server) : peers_(server) {}

  Peers& peers() { return peers_; }

  // Where a write may be sent twice, it gets an id by which it applies once.
  template <class Request>
  Request once(Request request) const {
    if (peers_.several()) {
      std::random_device source;
      request.set_request_id(fmt::format("{:08x}{:08x}{:08x}", source(), source(), source()));
    }
    return request;
  }

  template <class Request, class Response>
  Response call(grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&, Response*),
                const Request& request = {}) {
    Response response;
    peers_.call([&](Stub& stub, grpc::ClientContext& context) {
      return (stub.*method)(&context, request, &response);
    });
    return response;
  }

  // Merges the parts, until enough(whole) says so.
  template <class Request, class Response>
  Response read_whole(Streamed<Request, Response> method, const Request& request = {},
                      std::optional<double> seconds = {},
                      std::type_identity_t<bool (*)(const Response&)> enough = nullptr) {
    constexpr double kLongestWaitSeconds = 1e7;
    const std::chrono::duration<double> wait(std::min(seconds.value_or(0), kLongestWaitSeconds));
    const auto deadline = std::chrono::system_clock::now() +
                          std::chrono::duration_cast<std::chrono::microseconds>(wait);
    Response whole;
    peers_.call([&](Stub& stub, grpc::ClientContext& context) {
      if (seconds) {
        context.set_deadline(deadline);
      }
      whole.Clear();
      return read_parts(stub, context, method, request, [&](const Response& part) {
        wire::merge_part(part, whole);
        return enough == nullptr || !enough(whole);
      });
    });
    return whole;
  }

  // put(part, request) fills a request.
  template <class Request, class Response, class Part, class Put>
  v1::Commit upload(
      std::unique_ptr<grpc::ClientWriter<Request>> (Stub::*method)(grpc::ClientContext*, Response*),
      const wire::Parts<Part>& all, const Request& flags, Put put) {
    const Request blank = once(flags);
    Response response;
    peers_.call([&](Stub& stub, grpc::ClientContext& context) {
      const auto writer = (stub.*method)(&context, &response);
      wire::Parts<Part> parts = all;
      for (bool open = true; open && !parts.done();) {
        Request request = blank;
        put(parts.next(), request);
        request.set_complete(parts.done());
        open = writer->Write(request);
      }
      writer->WritesDone();
      return writer->Finish();
    });
    return response.commit();
  }

 private:
  Peers peers_;
};

Daemon::Daemon(const Server& server) : connection_(std::make_unique<Connection>(server)) {}

Daemon::~Daemon() = default;

const std::string& Daemon::address() const {
  return connection_->peers().current().address();
}

v1::Commit Daemon::replace_network(const wire::Parts<v1::GetNetworkResponse>& parts,
                                   const v1::ReplaceNetworkRequest& flags) {
  return connection_->upload(&Stub::ReplaceNetwork, parts, flags,
                             [](v1::GetNetworkResponse part, v1::ReplaceNetworkRequest& request) {
                               request.mutable_network()->Swap(part.mutable_network());
                             });
}

v1::Commit Daemon::restore(const wire::Parts<v1::Backup>& parts,
                           const v1::RestoreBackupRequest& flags) {
  return connection_->upload(&Stub::RestoreBackup, parts, flags,
                             [](v1::Backup part, v1::RestoreBackupRequest& request) {
                               *request.mutable_backup() = std::move(part);
                             });
}

v1::Backup Daemon::backup() {
  return std::move(*connection_->read_whole(&Stub::GetBackup).mutable_backup());
}

v1::GetHistoryResponse Daemon::history(const v1::GetHistoryRequest& request) {
  return connection_->read_whole(&Stub::GetHistory, request);
}

v1::Commit Daemon::apply(const v1::ApplyRequest& request) {
  return connection_->call(&Stub::Apply, connection_->once(request)).commit();
}

v1::Commit Daemon::undo(const v1::UndoRequest& request) {
  return connection_->call(&Stub::Undo, connection_->once(request)).commit();
}

v1::SetPolicyResponse Daemon::set_policy(const v1::SetPolicyRequest& request) {
  return connection_->call(&Stub::SetPolicy, connection_->once(request));
}

v1::SelectParetoPointResponse Daemon::select(const std::string& point) {
  v1::SelectParetoPointRequest request;
  request.set_point(point);
  return connection_->call(&Stub::SelectParetoPoint, connection_->once(request));
}

v1::GetStatusResponse Daemon::status() {
  return connection_->call(&Stub::GetStatus);
}

v1::Policy Daemon::policy() {
  return connection_->call(&Stub::GetPolicy).policy();
}

v1::Network Daemon::network() {
  return std::move(*network_and_revision().mutable_network());
}

v1::GetNetworkResponse Daemon::network_and_revision() {
  return connection_->read_whole(&Stub::GetNetwork);
}

v1::Network Daemon::topology() {
  const auto past_arcs = [](const v1::GetNetworkResponse& whole) {
    return !whole.network().demands().empty();
  };
  return connection_->read_whole(&Stub::GetNetwork, {}, {}, past_arcs).network();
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
  return spread_sweep(connection_->peers(), request, on_progress);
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
  v1::ComputePathResponse response = connection_->call(&Stub::ComputePath, request);
  std::ranges::for_each(response.unknown_tags().names(), warn_of_unknown_tag);
  response.clear_unknown_tags();
  return response;
}

v1::ReoptimizeResponse Daemon::reoptimize(const v1::ReoptimizeRequest& request) {
  return connection_->read_whole(&Stub::Reoptimize, connection_->once(request));
}

void Daemon::watch(const std::function<void(const v1::WatchRoutingResponse&)>& visit) {
  v1::WatchRoutingRequest request;
  const auto follow = [&](Stub& stub, grpc::ClientContext& context) {
    v1::WatchRoutingResponse update;
    return read_parts(stub, context, &Stub::WatchRouting, v1::WatchRoutingRequest(request),
                      [&](const v1::WatchRoutingResponse& part) {
                        update.MergeFrom(part);
                        if (update.complete()) {
                          *request.mutable_resume_after() = part.position();
                          visit(std::exchange(update, {}));
                        }
                        return true;
                      });
  };
  connection_->peers().call(follow, std::numeric_limits<double>::infinity());
}

}  // namespace fluxo::cli
