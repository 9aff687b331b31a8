#include "daemon/rpc/service.h"

#include <array>

#include <fmt/core.h>

#include "daemon/intake/unknown_fields.h"
#include "daemon/rpc/history_parts.h"
#include "daemon/rpc/revocation.h"
#include "daemon/rpc/status_answer.h"
#include "daemon/rpc/understanding.h"
#include "daemon/rpc/watch.h"
#include "proto/wire/answers.h"
#include "proto/wire/network.h"
#include "proto/wire/policy.h"
#include "proto/wire/questions.h"
#include "proto/wire/routing.h"
#include "solver/model/limits.h"
#include "solver/model/unknown_tags.h"

namespace fluxo {
namespace {

grpc::ServerUnaryReactor* answered(grpc::CallbackServerContext& context,
                                   const grpc::Status& status = grpc::Status::OK) {
  grpc::ServerUnaryReactor* call = context.DefaultReactor();
  call->Finish(status);
  return call;
}

// Ends the call after `work`, or with the error that this throws.
grpc::ServerUnaryReactor* answered_on(ThreadPool& pool, grpc::CallbackServerContext& context,
                                      std::function<void()> work) {
  grpc::ServerUnaryReactor* call = context.DefaultReactor();
  pool.post([call, work = std::move(work)] {
    grpc::Status status;
    try {
      work();
    } catch (const std::exception&) {
      status = status_of(std::current_exception());
    }
    call->Finish(status);
  });
  return call;
}

wire::Stamp stamp_of(const State& state) {
  return {state.revision, state.version};
}

wire::Parts<v1::GetRoutingResponse> routing_answer(const State& state, Understanding caller) {
  caller.check(state.network, state.routing);
  return wire::routing_parts(state.network, state.routing, state.summary, stamp_of(state));
}

}  // namespace

Service::Service(Engine& engine, Installations& installations, Gate& gate, Quota watchers,
                 const RpcSettings& settings, std::stop_token closing)
    : engine_(&engine),
      installations_(&installations),
      gate_(&gate),
      watchers_(std::move(watchers), fmt::format("{} watches are open already (--max-watchers)",
                                                 settings.limits.watchers)),
      reads_(Quota(settings.limits.reads),
             fmt::format("{} answers are on their way already (--max-reads); try again",
                         settings.limits.reads)),
      closing_(std::move(closing)),
      questions_(engine, settings.threads, settings.limits),
      desk_(engine, gate, settings.limits) {
  SetMessageAllocatorFor_Apply(&batches_);
}

template <class Response, class Start>
Service::Streamed<Response>* Service::stream(Context& context,
                                             const google::protobuf::Message& request, Start start,
                                             Role role) {
  using Stream = AnswerStream<Response>;
  constexpr bool kWatch = std::is_same_v<Response, v1::WatchRoutingResponse>;
  const auto call =
      Stream::open(closing_, kWatch ? Stream::Answers::kEndless : Stream::Answers::kOne);
  try {
    refuse_unknown_fields(request);
    call->hold((kWatch ? watchers_ : reads_).take());
    if constexpr (!std::is_same_v<Response, v1::WhatIfResponse>) {
      refuse_large_request(request);
    }
    call->hold(std::make_shared<Revocation>(
        *gate_, context, role, [weak = std::weak_ptr(call)](const grpc::Status& status) {
          const auto alive = weak.lock();
          return !alive || alive->try_to_fail(status);
        }));
    start(call);
  } catch (const std::exception&) {
    call->fail(status_of(std::current_exception()));
  }
  return call.get();
}

grpc::ServerReadReactor<v1::ReplaceNetworkRequest>* Service::ReplaceNetwork(
    Context* context, v1::ReplaceNetworkResponse* response) {
  return start_upload<v1::ReplaceNetworkRequest>(desk_, *context, *response);
}

grpc::ServerReadReactor<v1::RestoreBackupRequest>* Service::RestoreBackup(
    Context* context, v1::RestoreBackupResponse* response) {
  return start_upload<v1::RestoreBackupRequest>(desk_, *context, *response);
}

Service::Unary* Service::Apply(Context* context, const v1::ApplyRequest* request,
                               v1::ApplyResponse* response) {
  Unary* call = start_write(desk_, *context, *request, *response);
  // The write has copied all that it needs. Freeing the request later would hold up the search.
  context->GetRpcAllocatorState()->FreeRequest();
  return call;
}

Service::Unary* Service::Undo(Context* context, const v1::UndoRequest* request,
                              v1::UndoResponse* response) {
  return start_write(desk_, *context, *request, *response);
}

Service::Unary* Service::SetPolicy(Context* context, const v1::SetPolicyRequest* request,
                                   v1::SetPolicyResponse* response) {
  return start_write(desk_, *context, *request, *response);
}

Service::Unary* Service::SelectParetoPoint(Context* context,
                                           const v1::SelectParetoPointRequest* request,
                                           v1::SelectParetoPointResponse* response) {
  return start_write(desk_, *context, *request, *response);
}

Service::Unary* Service::AdoptRoutes(Context* context, const v1::AdoptRoutesRequest* request,
                                     v1::AdoptRoutesResponse* response) {
  return start_write(desk_, *context, *request, *response);
}

Service::Unary* Service::GetPolicy(Context* context, const v1::GetPolicyRequest* /*request*/,
                                   v1::GetPolicyResponse* response) {
  const Snapshot state = engine_->feed().state();
  response->set_revision(state->revision);
  *response->mutable_policy() = wire::to_wire(state->policy);
  return answered(*context);
}

Service::Unary* Service::GetStatus(Context* context, const v1::GetStatusRequest* /*request*/,
                                   v1::GetStatusResponse* response) {
  const auto fill = [this, response] {
    *response = status_answer(*engine_, *installations_, seconds_since(started_));
  };
  if (!installations_->unused()) {
    return answered_on(lookups_, *context, fill);
  }
  fill();
  return answered(*context);
}

Service::Streamed<v1::GetNetworkResponse>* Service::GetNetwork(
    Context* context, const v1::GetNetworkRequest* request) {
  return stream<v1::GetNetworkResponse>(*context, *request, [&](const auto& call) {
    const Snapshot state = engine_->feed().state();
    call->send(wire::network_parts(state->network, state->revision));
  });
}

Service::Streamed<v1::GetRoutingResponse>* Service::GetRouting(
    Context* context, const v1::GetRoutingRequest* request) {
  return stream<v1::GetRoutingResponse>(*context, *request, [&](const auto& call) {
    Feed& feed = engine_->feed();
    call->follow(feed,
                 [&feed, wanted = request->min_revision(), caller = Understanding::of(*request)] {
                   const Snapshot state = feed.state();
                   return state->revision < wanted ? std::nullopt
                                                   : std::optional(routing_answer(*state, caller));
                 });
  });
}

Service::Streamed<v1::WatchRoutingResponse>* Service::WatchRouting(
    Context* context, const v1::WatchRoutingRequest* request) {
  return stream<v1::WatchRoutingResponse>(*context, *request, [&](const auto& call) {
    Feed& feed = engine_->feed();
    const Watch watch(feed, request->resume_after(), Understanding::of(*request));
    if (!engine_->shares_store() || request->resume_after().version() <= feed.state()->version) {
      call->follow(feed, watch);
      return;
    }
    // It comes from a daemon that is ahead of this one, and must not be taken back in time.
    engine_->catch_up([&feed, call, watch](const std::exception_ptr& error) {
      error ? call->fail(status_of(error)) : call->follow(feed, watch);
    });
  });
}

Service::Streamed<v1::GetArcLoadsResponse>* Service::GetArcLoads(
    Context* context, const v1::GetArcLoadsRequest* request) {
  return stream<v1::GetArcLoadsResponse>(*context, *request, [&](const auto& call) {
    const Snapshot state = engine_->feed().state();
    call->send(wire::arc_load_parts(state->network, state->routing, stamp_of(*state)));
  });
}

Service::Streamed<v1::GetHistoryResponse>* Service::GetHistory(
    Context* context, const v1::GetHistoryRequest* request) {
  return stream<v1::GetHistoryResponse>(*context, *request, [&](const auto& call) {
    call->send(history_parts(engine_->history(), *request));
  });
}

Service::Streamed<v1::GetBackupResponse>* Service::GetBackup(Context* context,
                                                             const v1::GetBackupRequest* request) {
  return stream<v1::GetBackupResponse>(*context, *request, [&](const auto& call) {
    const Snapshot state = engine_->feed().state();
    const Situation situation = state->situation();
    Understanding::of(*request).check_backup(situation);
    call->send(wire::backup_parts(situation, stamp_of(*state)));
  });
}

Service::Streamed<v1::GetParetoResponse>* Service::GetPareto(Context* context,
                                                             const v1::GetParetoRequest* request) {
  return stream<v1::GetParetoResponse>(*context, *request, [&](const auto& call) {
    Feed& feed = engine_->feed();
    call->follow(feed, [this, &feed, asked = feed.state(), routes = request->include_routes(),
                        caller = Understanding::of(*request)] {
      engine_->require_lead();
      const std::shared_ptr<const Front> front = feed.show_front(*asked);
      if (front && routes) {
        caller.check(*front);
      }
      return front ? std::optional(wire::front_parts(front, routes)) : std::nullopt;
    });
  });
}

template <class Response, class Request>
Service::Streamed<Response>* Service::ask(Context& context, const Request& request) {
  return stream<Response>(context, request, [&](const auto& call) {
    questions_.ask(request, context.deadline(), call);
  });
}

Service::Streamed<v1::WhatIfResponse>* Service::WhatIf(Context* context,
                                                       const v1::WhatIfRequest* request) {
  return ask<v1::WhatIfResponse>(*context, *request);
}

Service::Streamed<v1::SweepFailuresResponse>* Service::SweepFailures(
    Context* context, const v1::SweepFailuresRequest* request) {
  return ask<v1::SweepFailuresResponse>(*context, *request);
}

Service::Streamed<v1::GetHeadroomResponse>* Service::GetHeadroom(
    Context* context, const v1::GetHeadroomRequest* request) {
  return ask<v1::GetHeadroomResponse>(*context, *request);
}

Service::Streamed<v1::ReoptimizeResponse>* Service::Reoptimize(
    Context* context, const v1::ReoptimizeRequest* request) {
  const auto start = [&](const auto& call) {
    Author author;
    if (!request->dry_run()) {
      author = author_of(*context, *gate_);
      engine_->require_lead();
    }
    questions_.ask(*request, context->deadline(), call, author);
  };
  return stream<v1::ReoptimizeResponse>(*context, *request, start,
                                        request->dry_run() ? Role::kRead : Role::kWrite);
}

Service::Unary* Service::ExplainDemand(Context* context, const v1::ExplainDemandRequest* request,
                                       v1::ExplainDemandResponse* response) {
  return questions_.ask_briefly(*context, *request, [=, this](const State& state) {
    const Explanation explanation =
        explain(state.situation(), checked_name("demand", request->demand()));
    Understanding::of(*request).check(explanation);
    *response->mutable_explanation() = wire::to_wire(explanation, state.revision);
    if (auto installation = installations_->installation(state, explanation.demand)) {
      *response->mutable_explanation()->mutable_installation() = std::move(*installation);
    }
  });
}

Service::Unary* Service::ComputePath(Context* context, const v1::ComputePathRequest* request,
                                     v1::ComputePathResponse* response) {
  return questions_.ask_briefly(*context, *request, [=](const State& state) {
    const PathAnswer answer = compute_path(state.situation(), wire::from_wire(request->demand()));
    Understanding::of(*request).check(answer.explanation);
    *response = wire::to_wire(answer, state.revision);
    TagCheck tags;
    tags.add_tags(request->demand().avoid_tags());
    tags.add_tags(request->demand().require_tags());
    for (const std::string& tag : tags.unknown(state.network.arcs())) {
      response->mutable_unknown_tags()->add_names(tag);
    }
  });
}

Service::Unary* Service::ReportInstallations(Context* context,
                                             const v1::ReportInstallationsRequest* request,
                                             v1::ReportInstallationsResponse* response) {
  try {
    // While it waits, it counts against the same limits as a write.
    const std::array shares{desk_.writes.take(), desk_.bytes.take(request->ByteSizeLong())};
    return answered_on(reports_, *context, [this, request, response, shares] {
      refuse_unknown_fields(*request);
      *response = installations_->report(*request);
    });
  } catch (const InputError&) {
    return answered(*context, status_of(std::current_exception()));
  }
}

Service::Streamed<v1::GetInstallationsResponse>* Service::GetInstallations(
    Context* context, const v1::GetInstallationsRequest* request) {
  return stream<v1::GetInstallationsResponse>(*context, *request, [&](const auto& call) {
    lookups_.post([this, call, asked = *request] {
      try {
        call->send(installations_->answer(asked));
      } catch (const std::exception&) {
        call->fail(status_of(std::current_exception()));
      }
    });
  });
}

}  // namespace fluxo
