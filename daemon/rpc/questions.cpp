#include "daemon/rpc/questions.h"

#include "proto/wire/answers.h"
#include "proto/wire/network.h"
#include "proto/wire/policy.h"
#include "solver/model/limits.h"

namespace fluxo {
namespace {

constexpr std::size_t kMostOpen = 64;
constexpr double kDefaultSeconds = 2;
constexpr double kMostSeconds = 3600;
// The rest of a call's time is for repairing and for sending the answer.
constexpr double kSearchShareOfDeadline = 0.7;

}  // namespace

void Questions::ask(const Snapshot& state, const v1::WhatIfRequest& request,
                    std::chrono::system_clock::time_point deadline,
                    const std::shared_ptr<Stream>& stream) {
  Scenario scenario{wire::from_wire(request.changes()), wire::from_wire(request.policy())};
  const double seconds =
      request.has_time_limit_seconds()
          ? checked_between("time_limit_seconds", request.time_limit_seconds(), 0, kMostSeconds)
          : kDefaultSeconds;
  if (++open_ > kMostOpen) {
    --open_;
    stream->fail({grpc::StatusCode::RESOURCE_EXHAUSTED, "too many what-ifs are open; try again"});
    return;
  }
  lane_.post([=, this, scenario = std::move(scenario), routes = request.include_routes()] {
    try {
      if (!stream->abandoned().stop_requested()) {
        const std::chrono::duration<double> left = deadline - std::chrono::system_clock::now();
        const SolveOptions options{
            .seconds = std::min(seconds, kSearchShareOfDeadline * left.count()),
            .threads = threads_,
            .stop = stream->abandoned()};
        const Outcome before{state->network, state->routing, state->summary};
        stream->send(wire::what_if_parts(what_if(before, state->policy, scenario, options),
                                         state->revision, routes));
      }
    } catch (const std::exception&) {
      stream->fail(status_of(std::current_exception()));
    }
    --open_;
  });
}

}  // namespace fluxo
