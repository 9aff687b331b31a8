#pragma once

#include <atomic>

#include "daemon/rpc/answer_stream.h"
#include "fluxo/v1/service.pb.h"

namespace fluxo {

// Answers what-ifs from snapshots, on threads that yield to repairs.
class Questions {
 public:
  using Stream = AnswerStream<v1::WhatIfResponse>;

  // Each search uses `threads` threads.
  explicit Questions(std::size_t threads) : threads_(threads) {}

  // Throws an InputError for a malformed request. `deadline` is the call's.
  void ask(const Snapshot& state, const v1::WhatIfRequest& request,
           std::chrono::system_clock::time_point deadline, const std::shared_ptr<Stream>& stream);

 private:
  static constexpr std::size_t kAtOnce = 2;

  std::size_t threads_;
  std::atomic<std::size_t> open_ = 0;
  Lane lane_{kAtOnce, Priority::kQuestion};
};

}  // namespace fluxo
