#pragma once

#include <chrono>
#include <functional>
#include <memory>

#include <grpcpp/server_context.h>

#include "daemon/engine/engine.h"
#include "daemon/rpc/allowance.h"
#include "daemon/rpc/answer_stream.h"
#include "daemon/rpc/guard.h"
#include "daemon/rpc/rpc_limits.h"
#include "fluxo/v1/service.pb.h"
#include "proto/program/thread_pool.h"

namespace fluxo {

// Answers the calls that take thought, from snapshots, on threads that yield to repairs. Each
// method throws an InputError for a malformed request, and otherwise returns at once.
class Questions {
 public:
  template <class Response>
  using Stream = std::shared_ptr<AnswerStream<Response>>;
  // The call's.
  using Deadline = std::chrono::system_clock::time_point;

  // Borrows the engine. Each search uses `threads` threads.
  Questions(Engine& engine, std::size_t threads, const RpcLimits& limits);

  void ask(const v1::WhatIfRequest& request, Deadline deadline,
           const Stream<v1::WhatIfResponse>& stream);
  void ask(const v1::SweepFailuresRequest& request, Deadline deadline,
           const Stream<v1::SweepFailuresResponse>& stream);
  void ask(const v1::GetHeadroomRequest& request, Deadline deadline,
           const Stream<v1::GetHeadroomResponse>& stream);
  void ask(const v1::ReoptimizeRequest& request, Deadline deadline,
           const Stream<v1::ReoptimizeResponse>& stream, const Author& author);

  // For a question that needs no search, and so waits for none. It finishes the call after
  // answer(state), or with the error that this throws.
  grpc::ServerUnaryReactor* ask_briefly(grpc::CallbackServerContext& context,
                                        const google::protobuf::Message& request,
                                        std::function<void(const State&)> answer);

 private:
  static constexpr std::size_t kAtOnce = 2;

  // Queues the task, which calls `fail` if it throws. It runs only if the result is still held when
  // its turn comes. Throws an InputError if there is no room.
  std::shared_ptr<const void> post(ThreadPool& pool, const google::protobuf::Message& request,
                                   std::function<void()> task,
                                   const std::function<void(const grpc::Status&)>& fail);
  // Sends answer(options), where the options have the time that is left once its turn has come.
  template <class Request, class Response, class Answer>
  void search(const Request& request, double usual_seconds, Deadline deadline,
              const Stream<Response>& stream, const Answer& answer);

  Engine* engine_;
  std::size_t threads_;
  double most_seconds_;
  Allowance open_;
  Allowance bytes_;
  ThreadPool searches_{kAtOnce, Priority::kQuestion};
  ThreadPool brief_{kAtOnce, Priority::kQuestion};
};

}  // namespace fluxo
