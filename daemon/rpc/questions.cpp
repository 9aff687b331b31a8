#include "daemon/rpc/questions.h"

#include <algorithm>

#include <fmt/core.h>

#include "daemon/intake/unknown_fields.h"
#include "daemon/rpc/errors.h"
#include "daemon/rpc/reoptimize.h"
#include "daemon/rpc/understanding.h"
#include "proto/wire/policy.h"
#include "proto/wire/questions.h"
#include "solver/model/limits.h"

namespace fluxo {
namespace {

constexpr double kWhatIfSeconds = 2;
constexpr double kThoroughSeconds = 10;
// The rest of a call's time is for repairing and for sending the answer.
constexpr double kSearchShareOfDeadline = 0.7;

template <class Request>
double time_limit(const Request& request, double usual, double most) {
  if constexpr (requires { request.time_limit_seconds(); }) {
    if (request.has_time_limit_seconds()) {
      return checked_between("time_limit_seconds (--max-question-seconds)",
                             request.time_limit_seconds(), 0, most);
    }
  }
  return std::min(usual, most);
}

}  // namespace

Questions::Questions(Engine& engine, std::size_t threads, const RpcLimits& limits)
    : engine_(&engine),
      threads_(threads),
      most_seconds_(limits.question_seconds),
      open_(Quota(limits.questions),
            fmt::format("{} questions are open already (--max-questions); try again",
                        limits.questions)),
      bytes_(Quota(bytes_of_mib(limits.queued_mib)),
             fmt::format("this question and those that are open exceed {} MiB (--max-queued-mib)",
                         limits.queued_mib)) {}

std::shared_ptr<const void> Questions::post(ThreadPool& pool,
                                            const google::protobuf::Message& request,
                                            std::function<void()> task,
                                            const std::function<void(const grpc::Status&)>& fail) {
  struct Job {
    std::function<void()> task;
    std::function<void(const grpc::Status&)> fail;
    Quota::Share turn;
    Quota::Share bytes;
  };
  auto job = std::make_shared<Job>(
      Job{std::move(task), fail, open_.take(), bytes_.take(request.ByteSizeLong())});
  pool.post([waiting = std::weak_ptr(job)] {
    const std::shared_ptr<Job> held = waiting.lock();
    if (!held) {
      return;
    }
    try {
      std::exchange(held->task, nullptr)();
    } catch (const std::exception&) {
      held->fail(status_of(std::current_exception()));
    }
    held->turn.reset();
  });
  return job;
}

template <class Request, class Response, class Answer>
void Questions::search(const Request& request, double usual_seconds, Deadline deadline,
                       const Stream<Response>& stream, const Answer& answer) {
  const double seconds = time_limit(request, usual_seconds, most_seconds_);
  const auto task = [=, this] {
    if (!stream->abandoned().stop_requested()) {
      const std::chrono::duration<double> left = deadline - std::chrono::system_clock::now();
      stream->send(answer({.seconds = std::min(seconds, kSearchShareOfDeadline * left.count()),
                           .threads = threads_,
                           .stop = stream->abandoned()}));
    }
  };
  stream->hold(post(searches_, request, task,
                    [stream](const grpc::Status& status) { stream->fail(status); }));
}

void Questions::ask(const v1::WhatIfRequest& request, Deadline deadline,
                    const Stream<v1::WhatIfResponse>& stream) {
  const auto answer = [state = engine_->feed().state(), scenario = wire::from_wire(request),
                       routes = request.include_routes(),
                       caller = Understanding::of(request)](const SolveOptions& options) {
    const auto result =
        std::make_shared<const WhatIf>(what_if(state->situation(), scenario, options));
    if (routes) {
      caller.check(result->after.network, result->after.routing);
    }
    return wire::what_if_parts(result, state->revision, routes);
  };
  search(request, kWhatIfSeconds, deadline, stream, answer);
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
  const v1::WatchPosition& position = request.position();
  const Snapshot state = request.has_position()
                             ? engine_->feed().state_at(position.lineage(), position.version())
                             : engine_->feed().state();
  if (!state) {
    throw InputError(
        fmt::format("position: this daemon does not have version {}", position.version()),
        InputError::Kind::kOutdated);
  }
  const auto answer = [=, most = most_seconds_,
                       scope = wire::from_wire(request)](const SolveOptions& options) {
    std::optional<FailureSweep> sweep = sweep_failures(
        state->situation(),
        {scope, options.threads, fluxo::Deadline(options.stop).within(most), on_progress, options});
    if (!sweep) {
      throw InputError(fmt::format("the sweep takes more than {} s (--max-question-seconds)", most),
                       InputError::Kind::kOverLimit);
    }
    return wire::sweep_parts(std::make_shared<const FailureSweep>(std::move(*sweep)),
                             state->revision);
  };
  search(request, kThoroughSeconds, deadline, stream, answer);
}

void Questions::ask(const v1::GetHeadroomRequest& request, Deadline deadline,
                    const Stream<v1::GetHeadroomResponse>& stream) {
  const auto answer = [state = engine_->feed().state(), upgrades = wire::from_wire(request),
                       edits = wire::from_wire(request.policy())](const SolveOptions& options) {
    return wire::headroom_parts(std::make_shared<const Headroom>(
                                    find_headroom(state->situation(), upgrades, options, edits)),
                                state->revision);
  };
  search(request, kThoroughSeconds, deadline, stream, answer);
}

void Questions::ask(const v1::ReoptimizeRequest& request, Deadline deadline,
                    const Stream<v1::ReoptimizeResponse>& stream, const Author& author) {
  const auto answer = [engine = engine_, request, author](const SolveOptions& options) {
    return run_reoptimization(*engine, request, author, options);
  };
  search(request, kThoroughSeconds, deadline, stream, answer);
}

grpc::ServerUnaryReactor* Questions::ask_briefly(grpc::CallbackServerContext& context,
                                                 const google::protobuf::Message& request,
                                                 std::function<void(const State&)> answer) {
  struct Call final : grpc::ServerUnaryReactor {
    void OnDone() override { delete this; }
    std::shared_ptr<const void> job;
  };
  auto* call = new Call();
  const auto task = [call, &context, &request, state = engine_->feed().state(),
                     answer = std::move(answer)] {
    if (context.IsCancelled()) {
      call->Finish(grpc::Status::CANCELLED);
      return;
    }
    refuse_unknown_fields(request);
    answer(*state);
    call->Finish(grpc::Status::OK);
  };
  const auto fail = [call](const grpc::Status& status) { call->Finish(status); };
  try {
    call->job = post(brief_, request, task, fail);
  } catch (const std::exception&) {
    fail(status_of(std::current_exception()));
  }
  return call;
}

}  // namespace fluxo
