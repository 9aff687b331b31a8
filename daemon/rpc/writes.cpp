#include "daemon/rpc/writes.h"

#include <spdlog/spdlog.h>

#include "daemon/intake/write_of.h"
#include "daemon/rpc/errors.h"
#include "daemon/rpc/guard.h"
#include "daemon/rpc/revocation.h"
#include "daemon/rpc/understanding.h"
#include "proto/wire/detours.h"
#include "proto/wire/policy.h"
#include "proto/wire/routing.h"

namespace fluxo {
namespace {

template <class Response>
void add_way(const Committed& committed, Response& response) {
  // The routes may overload very many arcs, and the answer is one message.
  constexpr std::size_t kMostUnsafeArcs = 1000;
  const Network& network = committed.state->network;
  if (committed.stopover) {
    wire::add_detours(network, *committed.stopover, response);
  }
  std::vector<Rollout::Unsafe> unsafe;
  if (committed.delta) {
    unsafe = committed.delta->transition.rollout.unsafe;
  }
  std::ranges::stable_sort(unsafe, std::greater<>(), &Rollout::Unsafe::utilization);
  for (const auto [arc, utilization] :
       std::span(unsafe).first(std::min(unsafe.size(), kMostUnsafeArcs))) {
    v1::UnsafeArc& message = *response.add_unsafe_arcs();
    message.set_arc(network.arcs()[arc].name);
    message.set_utilization(utilization);
  }
}

// Detours are the only routes in its answer.
Write with_readable_detours(Write write, Understanding caller) {
  if (!caller.complete()) {
    write.approve = [caller, own = std::move(write.approve)](
                        const State& before, const State& after, const Stopover* stopover) {
      if (own) {
        own(before, after, stopover);
      }
      caller.check_detours(after.network, stopover);
    };
  }
  return write;
}

template <class Response>
void fill(const Committed& committed, Response& response) {
  *response.mutable_commit() = commit_of(committed);
  if constexpr (requires { response.detours(); }) {
    add_way(committed, response);
  }
  if constexpr (std::is_same_v<Response, v1::AdoptRoutesResponse>) {
    const State& after = *committed.state;
    const State& before = committed.repeated ? after : *committed.previous;
    *response.mutable_before() = wire::to_wire(before.summary);
    response.set_moves(static_cast<std::uint32_t>(
        RoutingComparison(before.network, before.routing, after.network, after.routing)
            .count_moves()));
  }
  if constexpr (requires { response.policy(); }) {
    *response.mutable_policy() = wire::to_wire(committed.state->policy);
  } else if constexpr (std::is_same_v<Response, v1::ReplaceNetworkResponse> ||
                       std::is_same_v<Response, v1::RestoreBackupResponse>) {
    if (response.commit().effect().dry_run()) {
      return;
    }
    const Network& network = committed.state->network;
    spdlog::info("loaded network {} as revision {}: {} nodes, {} arcs, {} demands",
                 quote(network.name()), committed.revision, network.nodes().size(),
                 network.arcs().size(), network.demands().size());
  }
}

template <class Reactor, class Response>
class WriteCall : public Reactor {
 public:
  WriteCall(WriteDesk& desk, Response& response) : desk_(&desk), response_(&response) {}

  template <class Request>
  void start(grpc::ServerContextBase& context, const Request& request) {
    attempt([&] {
      enter(context);
      count(request);
      submit(request);
    });
  }

  void OnCancel() override { cancelled_.request_stop(); }
  void OnDone() override { delete this; }

 protected:
  // Ends the call if the step throws.
  template <class Step>
  void attempt(Step step) {
    try {
      step();
    } catch (const std::exception&) {
      finish(std::current_exception());
    }
  }

  void enter(grpc::ServerContextBase& context) {
    author_ = author_of(context, *desk_->gate);
    desk_->engine->require_lead();
    shares_.push_back(desk_->writes.take());
  }

  void count(const google::protobuf::Message& part) {
    shares_.push_back(desk_->bytes.take(part.ByteSizeLong() + kBytesPerPart));
  }

  // The call ends once the engine has answered.
  template <class Request>
  void submit(const Request& request) {
    Write write;
    if constexpr (std::is_same_v<Request, v1::SelectParetoPointRequest>) {
      write = write_of(request, desk_->engine->feed());
    } else {
      write = write_of(request);
    }
    if constexpr (requires { request.understands(); }) {
      write = with_readable_detours(std::move(write), Understanding::of(request));
    }
    if (write.dry_run) {
      desk_->rehearsals.post(
          [this, write = std::move(write)] { attempt([&] { rehearse(write); }); });
      return;
    }
    write.entry.author = author_;
    write.cancelled = cancelled_.get_token();
    write.reply = [this](const WriteOutcome& outcome) { finish(outcome); };
    desk_->engine->submit(std::move(write));
  }

  WriteDesk& desk() const { return *desk_; }

 private:
  // What it costs to count a part, so that empty ones cannot come without end.
  static constexpr std::size_t kBytesPerPart = 64;

  void rehearse(const Write& write) {
    if (cancelled_.stop_requested()) {
      throw InputError("the call was cancelled before its turn", InputError::Kind::kConflict);
    }
    finish(desk_->engine->rehearse(write));
  }

  void finish(const WriteOutcome& outcome) {
    shares_.clear();
    if (const auto* committed = std::get_if<Committed>(&outcome)) {
      fill(*committed, *response_);
      this->Finish(grpc::Status::OK);
    } else {
      this->Finish(status_of(std::get<std::exception_ptr>(outcome)));
    }
  }

  WriteDesk* desk_;
  Response* response_;
  Author author_;
  std::vector<Quota::Share> shares_;
  std::stop_source cancelled_;
};

const v1::Network& network_in(const v1::ReplaceNetworkRequest& request) {
  return request.network();
}

const v1::Network& network_in(const v1::RestoreBackupRequest& request) {
  return request.backup().network();
}

template <class Request, class Response>
class Upload final : public WriteCall<grpc::ServerReadReactor<Request>, Response> {
 public:
  using WriteCall<grpc::ServerReadReactor<Request>, Response>::WriteCall;

  void start(grpc::ServerContextBase& context) {
    this->attempt([&] {
      this->enter(context);
      revocation_.emplace(*this->desk().gate, context, Role::kWrite,
                          [](const grpc::Status&) { return false; });
      this->StartRead(&part_);
    });
  }

  void OnReadDone(bool ok) override {
    this->attempt([&] {
      // A broken stream ends like a finished one, so only the client can say that it sent all.
      if (!ok) {
        throw InputError(
            "the stream ended before a part with `complete` set; nothing was replaced");
      }
      take_part();
    });
  }

 private:
  void take_part() {
    this->count(part_);
    whole_.MergeFrom(part_);
    const v1::Network& network = network_in(whole_);
    const auto size = [](const auto& list) { return static_cast<std::size_t>(list.size()); };
    this->desk().engine->limits().check_counts(size(network.nodes()), size(network.arcs()),
                                               size(network.demands()));
    if (!whole_.complete()) {
      this->StartRead(&part_);
      return;
    }
    this->desk().checker.post([this] {
      const Request whole = std::move(whole_);
      this->attempt([&] { this->submit(whole); });
    });
  }

  std::optional<Revocation> revocation_;
  Request part_;
  Request whole_;
};

}  // namespace

WriteDesk::WriteDesk(Engine& engine, Gate& gate, const RpcLimits& limits)
    : engine(&engine),
      gate(&gate),
      writes(Quota(limits.queued_writes),
             fmt::format("{} writes are waiting already (--max-queued-writes); try again",
                         limits.queued_writes)),
      bytes(Quota(bytes_of_mib(limits.queued_mib)),
            fmt::format("this write and those that are waiting exceed {} MiB (--max-queued-mib)",
                        limits.queued_mib)) {}

template <class Request, class Response>
grpc::ServerUnaryReactor* start_write(WriteDesk& desk, grpc::ServerContextBase& context,
                                      const Request& request, Response& response) {
  auto* call = new WriteCall<grpc::ServerUnaryReactor, Response>(desk, response);
  call->start(context, request);
  return call;
}

template <class Request, class Response>
grpc::ServerReadReactor<Request>* start_upload(WriteDesk& desk, grpc::ServerContextBase& context,
                                               Response& response) {
  auto* call = new Upload<Request, Response>(desk, response);
  call->start(context);
  return call;
}

template grpc::ServerUnaryReactor* start_write(WriteDesk&, grpc::ServerContextBase&,
                                               const v1::ApplyRequest&, v1::ApplyResponse&);
template grpc::ServerUnaryReactor* start_write(WriteDesk&, grpc::ServerContextBase&,
                                               const v1::SetPolicyRequest&, v1::SetPolicyResponse&);
template grpc::ServerUnaryReactor* start_write(WriteDesk&, grpc::ServerContextBase&,
                                               const v1::SelectParetoPointRequest&,
                                               v1::SelectParetoPointResponse&);
template grpc::ServerUnaryReactor* start_write(WriteDesk&, grpc::ServerContextBase&,
                                               const v1::UndoRequest&, v1::UndoResponse&);
template grpc::ServerUnaryReactor* start_write(WriteDesk&, grpc::ServerContextBase&,
                                               const v1::AdoptRoutesRequest&,
                                               v1::AdoptRoutesResponse&);
template grpc::ServerReadReactor<v1::ReplaceNetworkRequest>* start_upload(
    WriteDesk&, grpc::ServerContextBase&, v1::ReplaceNetworkResponse&);
template grpc::ServerReadReactor<v1::RestoreBackupRequest>* start_upload(
    WriteDesk&, grpc::ServerContextBase&, v1::RestoreBackupResponse&);

}  // namespace fluxo
