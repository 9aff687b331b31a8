#include "daemon/rpc/service.h"

#include "daemon/rpc/watch.h"
#include "daemon/rpc/writes.h"
#include "proto/wire/answers.h"
#include "proto/wire/network.h"
#include "proto/wire/policy.h"
#include "proto/wire/questions.h"
#include "proto/wire/routing.h"
#include "solver/model/limits.h"

namespace fluxo {
namespace {

// Opens a stream and hands it to `start`. An error from that ends the call.
template <class Response, class Start>
grpc::ServerWriteReactor<Response>* stream(const google::protobuf::Message& request,
                                           const std::stop_token& closing, Start start) {
  using Stream = AnswerStream<Response>;
  constexpr bool kWatch = std::is_same_v<Response, v1::WatchRoutingResponse>;
  const auto stream =
      Stream::open(closing, kWatch ? Stream::Answers::kEndless : Stream::Answers::kOne);
  try {
    refuse_unknown_fields(request);
    start(stream);
  } catch (const std::exception&) {
    stream->fail(status_of(std::current_exception()));
  }
  return stream.get();
}

grpc::ServerUnaryReactor* answered(grpc::CallbackServerContext& context) {
  grpc::ServerUnaryReactor* call = context.DefaultReactor();
  call->Finish(grpc::Status::OK);
  return call;
}

wire::Stamp stamp_of(const State& state) {
  return {state.revision, state.version};
}

}  // namespace

grpc::ServerReadReactor<v1::ReplaceNetworkRequest>* Service::ReplaceNetwork(
    Context* /*context*/, v1::ReplaceNetworkResponse* response) {
  return start_upload(*engine_, upload_checker_, *response);
}

Service::Unary* Service::Apply(Context* /*context*/, const v1::ApplyRequest* request,
                               v1::ApplyResponse* response) {
  return start_write(*engine_, *request, *response);
}

Service::Unary* Service::SetPolicy(Context* /*context*/, const v1::SetPolicyRequest* request,
                                   v1::SetPolicyResponse* response) {
  return start_write(*engine_, *request, *response);
}

Service::Unary* Service::SelectParetoPoint(Context* /*context*/,
                                           const v1::SelectParetoPointRequest* request,
                                           v1::SelectParetoPointResponse* response) {
  return start_write(*engine_, *request, *response);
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
  const PublishedFront front = engine_->feed().front();
  const Snapshot state = engine_->feed().state();
  response->set_daemon_version(FLUXO_VERSION);
  response->set_uptime_seconds(seconds_since(started_));
  response->set_revision(state->revision);
  response->set_version(state->version);
  response->set_network_name(state->network.name());
  response->set_nodes(static_cast<std::uint32_t>(state->network.nodes().size()));
  response->set_arcs(static_cast<std::uint32_t>(state->network.arcs().size()));
  response->set_demands(static_cast<std::uint32_t>(state->network.demands().size()));
  *response->mutable_policy() = wire::to_wire(state->policy);
  *response->mutable_summary() = wire::to_wire(state->summary);
  response->set_settled(state->settled);
  response->set_held_arcs(static_cast<std::uint32_t>(state->held_arcs().size()));
  response->set_total_moves(state->total_moves);
  if (front.front) {
    response->set_front_revision(front.front->revision);
    response->set_front_settled(front.front->settled);
    response->set_front_points(static_cast<std::uint32_t>(front.front->points.size()));
  }
  return answered(*context);
}

Service::Streamed<v1::GetNetworkResponse>* Service::GetNetwork(
    Context* /*context*/, const v1::GetNetworkRequest* request) {
  return stream<v1::GetNetworkResponse>(*request, closing_, [&](const auto& call) {
    const Snapshot state = engine_->feed().state();
    call->send(wire::network_parts(state->network, state->revision));
  });
}

Service::Streamed<v1::GetRoutingResponse>* Service::GetRouting(
    Context* /*context*/, const v1::GetRoutingRequest* request) {
  return stream<v1::GetRoutingResponse>(*request, closing_, [&](const auto& call) {
    Feed& feed = engine_->feed();
    call->follow(feed, [&feed, wanted = request->min_revision()] {
      const Snapshot state = feed.state();
      return state->revision < wanted
                 ? std::nullopt
                 : std::optional(wire::routing_parts(state->network, state->routing, state->summary,
                                                     stamp_of(*state)));
    });
  });
}

Service::Streamed<v1::WatchRoutingResponse>* Service::WatchRouting(
    Context* /*context*/, const v1::WatchRoutingRequest* request) {
  return stream<v1::WatchRoutingResponse>(*request, closing_, [&](const auto& call) {
    call->hold(watchers_.take());
    call->follow(engine_->feed(), Watch(engine_->feed(), request->resume_after()));
  });
}

Service::Streamed<v1::GetArcLoadsResponse>* Service::GetArcLoads(
    Context* /*context*/, const v1::GetArcLoadsRequest* request) {
  return stream<v1::GetArcLoadsResponse>(*request, closing_, [&](const auto& call) {
    const Snapshot state = engine_->feed().state();
    call->send(wire::arc_load_parts(state->network, state->routing, stamp_of(*state)));
  });
}

Service::Streamed<v1::GetParetoResponse>* Service::GetPareto(Context* /*context*/,
                                                             const v1::GetParetoRequest* request) {
  return stream<v1::GetParetoResponse>(*request, closing_, [&](const auto& call) {
    Feed& feed = engine_->feed();
    call->follow(feed, [&feed, asked = feed.state(), routes = request->include_routes()] {
      const std::shared_ptr<const Front> front = feed.show_front(*asked);
      return front ? std::optional(wire::front_parts(front, routes)) : std::nullopt;
    });
  });
}

template <class Response, class Request>
Service::Streamed<Response>* Service::ask(const Context& context, const Request& request) {
  return stream<Response>(request, closing_, [&](const auto& call) {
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
  return ask<v1::ReoptimizeResponse>(*context, *request);
}

Service::Unary* Service::ExplainDemand(Context* context, const v1::ExplainDemandRequest* request,
                                       v1::ExplainDemandResponse* response) {
  return questions_.ask_briefly(*context, [=](const State& state) {
    refuse_unknown_fields(*request);
    *response->mutable_explanation() = wire::to_wire(
        explain(state.situation(), checked_name("demand", request->demand())), state.revision);
  });
}

Service::Unary* Service::ComputePath(Context* context, const v1::ComputePathRequest* request,
                                     v1::ComputePathResponse* response) {
  return questions_.ask_briefly(*context, [=](const State& state) {
    refuse_unknown_fields(*request);
    *response = wire::to_wire(compute_path(state.situation(), wire::from_wire(request->demand())),
                              state.revision);
  });
}

}  // namespace fluxo
