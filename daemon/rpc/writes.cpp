#include "daemon/rpc/writes.h"

#include <grpcpp/server_context.h>
#include <spdlog/spdlog.h>

#include "daemon/rpc/errors.h"
#include "daemon/rpc/write_terms.h"
#include "proto/wire/network.h"
#include "proto/wire/policy.h"
#include "proto/wire/routing.h"
#include "solver/model/input_error.h"
#include "solver/model/limits.h"

namespace fluxo {
namespace {

// Protobuf cannot encode a larger message, which the fingerprint needs.
constexpr std::size_t kMostUploadBytes = std::size_t{1} << 30U;

std::vector<Change> content_of(const v1::ApplyRequest& request, const Feed& /*feed*/) {
  if (request.changes().empty()) {
    throw InputError("changes is empty");
  }
  return wire::from_wire(request.changes());
}

PolicyUpdate content_of(const v1::SetPolicyRequest& request, const Feed& /*feed*/) {
  return wire::from_wire(request.update());
}

Selection content_of(const v1::SelectParetoPointRequest& request, const Feed& feed) {
  return {std::string(checked_name("point", request.point())), feed.front_with(request.point())};
}

Network content_of(const v1::ReplaceNetworkRequest& request, const Feed& /*feed*/) {
  return wire::from_wire(request.network());
}

template <class Response>
void fill(const Committed& committed, Response& response) {
  *response.mutable_commit() = commit_of(committed);
  if constexpr (requires { response.policy(); }) {
    *response.mutable_policy() = wire::to_wire(committed.state->policy);
  }
  if constexpr (std::is_same_v<Response, v1::ReplaceNetworkResponse>) {
    const Network& network = committed.state->network;
    spdlog::info("loaded network {} as revision {}: {} nodes, {} arcs, {} demands",
                 quote(network.name()), committed.revision, network.nodes().size(),
                 network.arcs().size(), network.demands().size());
  }
}

template <class Reactor>
class WriteCall : public Reactor {
 public:
  // Finishes the call, now or once the engine has answered.
  template <class Request, class Response>
  void submit(Engine& engine, const Request& request, Response& response) {
    try {
      refuse_unknown_fields(request);
      Write write = write_for(request);
      write.content = content_of(request, engine.feed());
      write.cancelled = cancelled_.get_token();
      write.reply = [this, &response](const WriteOutcome& outcome) { finish(outcome, response); };
      engine.submit(std::move(write));
    } catch (const std::exception&) {
      finish(std::current_exception(), response);
    }
  }

  void OnCancel() override { cancelled_.request_stop(); }
  void OnDone() override { delete this; }

 private:
  template <class Response>
  void finish(const WriteOutcome& outcome, Response& response) {
    if (const auto* committed = std::get_if<Committed>(&outcome)) {
      fill(*committed, response);
      this->Finish(grpc::Status::OK);
    } else {
      this->Finish(status_of(std::get<std::exception_ptr>(outcome)));
    }
  }

  std::stop_source cancelled_;
};

class Upload final : public WriteCall<grpc::ServerReadReactor<v1::ReplaceNetworkRequest>> {
 public:
  Upload(Engine& engine, Lane& checker, v1::ReplaceNetworkResponse& response)
      : engine_(&engine), checker_(&checker), response_(&response) {
    StartRead(&part_);
  }

  void OnReadDone(bool ok) override {
    // A broken stream ends like a finished one, so only the client can say that it sent all.
    if (!ok) {
      Finish({grpc::StatusCode::INVALID_ARGUMENT,
              "the stream ended before a part with `complete` set; nothing was replaced"});
      return;
    }
    bytes_ += part_.ByteSizeLong();
    if (bytes_ > kMostUploadBytes) {
      Finish({grpc::StatusCode::RESOURCE_EXHAUSTED, "the network is larger than 1 GiB"});
      return;
    }
    whole_.MergeFrom(part_);
    if (whole_.complete()) {
      checker_->post([this] {
        const v1::ReplaceNetworkRequest whole = std::move(whole_);
        submit(*engine_, whole, *response_);
      });
    } else {
      StartRead(&part_);
    }
  }

 private:
  Engine* engine_;
  Lane* checker_;
  v1::ReplaceNetworkResponse* response_;
  v1::ReplaceNetworkRequest part_;
  v1::ReplaceNetworkRequest whole_;
  std::size_t bytes_ = 0;
};

template <class Request, class Response>
grpc::ServerUnaryReactor* start_unary(Engine& engine, const Request& request, Response& response) {
  auto* call = new WriteCall<grpc::ServerUnaryReactor>();
  call->submit(engine, request, response);
  return call;
}

}  // namespace

grpc::ServerUnaryReactor* start_write(Engine& engine, const v1::ApplyRequest& request,
                                      v1::ApplyResponse& response) {
  return start_unary(engine, request, response);
}

grpc::ServerUnaryReactor* start_write(Engine& engine, const v1::SetPolicyRequest& request,
                                      v1::SetPolicyResponse& response) {
  return start_unary(engine, request, response);
}

grpc::ServerUnaryReactor* start_write(Engine& engine, const v1::SelectParetoPointRequest& request,
                                      v1::SelectParetoPointResponse& response) {
  return start_unary(engine, request, response);
}

grpc::ServerReadReactor<v1::ReplaceNetworkRequest>* start_upload(
    Engine& engine, Lane& checker, v1::ReplaceNetworkResponse& response) {
  return new Upload(engine, checker, response);
}

}  // namespace fluxo
