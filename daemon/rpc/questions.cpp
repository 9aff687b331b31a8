#include "daemon/rpc/questions.h"

#include <algorithm>

#include "daemon/rpc/errors.h"
#include "daemon/rpc/reoptimize.h"
#include "proto/wire/questions.h"
#include "solver/model/limits.h"

namespace fluxo {
namespace {

constexpr std::size_t kMostOpen = 64;
constexpr double kWhatIfSeconds = 2;
constexpr double kThoroughSeconds = 10;
constexpr double kMostSeconds = 3600;
// The rest of a call's time is for repairing and for sending the answer.
constexpr double kSearchShareOfDeadline = 0.7;

template <class Request>
double time_limit(const Request& request, double usual) {
  return request.has_time_limit_seconds()
             ? checked_between("time_limit_seconds", request.time_limit_seconds(), 0, kMostSeconds)
             : usual;
}

}  // namespace

void Questions::post(Lane& lane, std::function<void()> task,
                     const std::function<void(const grpc::Status&)>& fail) {
  if (++open_ > kMostOpen) {
    --open_;
    fail({grpc::StatusCode::RESOURCE_EXHAUSTED, "too many questions are open; try again"});
    return;
  }
  lane.post([this, task = std::move(task), fail] {
    try {
      task();
    } catch (const std::exception&) {
      fail(status_of(std::current_exception()));
    }
    --open_;
  });
}

template <class Response, class Answer>
void Questions::search(double seconds, Deadline deadline, const Stream<Response>& stream,
                       const Answer& answer) {
  const auto task = [=, this] {
    if (!stream->abandoned().stop_requested()) {
      const std::chrono::duration<double> left = deadline - std::chrono::system_clock::now();
      stream->send(answer({.seconds = std::min(seconds, kSearchShareOfDeadline * left.count()),
                           .threads = threads_,
                           .stop = stream->abandoned()}));
    }
  };
  post(searches_, task, [stream](const grpc::Status& status) { stream->fail(status); });
}

void Questions::ask(const v1::WhatIfRequest& request, Deadline deadline,
                    const Stream<v1::WhatIfResponse>& stream) {
  const auto answer = [state = engine_->feed().state(), scenario = wire::from_wire(request),
                       routes = request.include_routes()](const SolveOptions& options) {
    return wire::what_if_parts(
        std::make_shared<const WhatIf>(what_if(state->situation(), scenario, options)),
        state->revision, routes);
  };
  search(time_limit(request, kWhatIfSeconds), deadline, stream, answer);
}

void Questions::ask(const v1::SweepFailuresRequest& request, Deadline deadline,
                    const Stream<v1::SweepFailuresResponse>& stream) {
  const auto on_progress = [stream](std::size_t done, std::size_t total) {
    constexpr std::size_t kReports = 100;
    if (done * kReports / total != (done - 1) * kReports / total) {
      v1::SweepFailuresResponse progress;
      progress.set_done(static_cast<std::uint32_t>(done));
      progress.set_total(static_cast<std::uint32_t>(total));
      stream->report(std::move(progress));
    }
  };
  const auto answer = [=, state = engine_->feed().state(),
                       kinds = wire::from_wire(request)](const SolveOptions& options) {
    std::optional<FailureSweep> sweep =
        sweep_failures(state->situation(), {kinds, options.threads, options.stop, on_progress});
    return sweep ? wire::sweep_parts(std::make_shared<const FailureSweep>(std::move(*sweep)),
                                     state->revision)
                 : wire::Parts<v1::SweepFailuresResponse>();
  };
  search(kInfinity, deadline, stream, answer);
}

void Questions::ask(const v1::GetHeadroomRequest& request, Deadline deadline,
                    const Stream<v1::GetHeadroomResponse>& stream) {
  const auto answer = [state = engine_->feed().state(),
                       upgrades = wire::from_wire(request)](const SolveOptions& options) {
    return wire::headroom_parts(
        std::make_shared<const Headroom>(find_headroom(state->situation(), upgrades, options)),
        state->revision);
  };
  search(time_limit(request, kThoroughSeconds), deadline, stream, answer);
}

void Questions::ask(const v1::ReoptimizeRequest& request, Deadline deadline,
                    const Stream<v1::ReoptimizeResponse>& stream) {
  const auto answer = [engine = engine_, request](const SolveOptions& options) {
    return run_reoptimization(*engine, request, options);
  };
  search(time_limit(request, kThoroughSeconds), deadline, stream, answer);
}

grpc::ServerUnaryReactor* Questions::ask_briefly(grpc::CallbackServerContext& context,
                                                 std::function<void(const State&)> answer) {
  grpc::ServerUnaryReactor* call = context.DefaultReactor();
  const auto task = [call, &context, state = engine_->feed().state(), answer = std::move(answer)] {
    if (context.IsCancelled()) {
      call->Finish(grpc::Status::CANCELLED);
      return;
    }
    answer(*state);
    call->Finish(grpc::Status::OK);
  };
  post(brief_, task, [call](const grpc::Status& status) { call->Finish(status); });
  return call;
}

}  // namespace fluxo
