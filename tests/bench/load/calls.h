#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include <grpcpp/grpcpp.h>

#include "fluxo/v1/service.grpc.pb.h"
#include "solver/run/deadline.h"

namespace fluxo::load {

using Stub = v1::TrafficEngineering::Stub;

// Each has a connection of its own.
inline std::shared_ptr<grpc::Channel> connect(const std::string& address) {
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetInt(GRPC_ARG_ENABLE_RETRIES, 0);
  return grpc::CreateCustomChannel(address, grpc::InsecureChannelCredentials(), arguments);
}

template <class Response>
Response whole(
    const std::function<std::unique_ptr<grpc::ClientReader<Response>>(grpc::ClientContext*)>&
        start) {
  grpc::ClientContext context;
  const auto reader = start(&context);
  Response merged;
  for (Response part; reader->Read(&part);) {
    merged.MergeFrom(part);
  }
  return merged;
}

// A unary call that is under way.
template <class Response>
struct Call {
  grpc::ClientContext context;
  Response response;
  grpc::Status status;
  std::size_t number = 0;
};

// Waits at most `seconds` for an event, and returns its tag or null.
inline void* next_event(grpc::CompletionQueue& queue, double seconds, bool& ok) {
  void* tag = nullptr;
  const auto wait =
      std::chrono::duration_cast<std::chrono::microseconds>(std::chrono::duration<double>(seconds));
  return queue.AsyncNext(&tag, &ok, std::chrono::system_clock::now() + wait) ==
                 grpc::CompletionQueue::GOT_EVENT
             ? tag
             : nullptr;
}

inline double percentile(std::vector<double> values, double share) {
  std::ranges::sort(values);
  return values.empty()
             ? 0
             : values[static_cast<std::size_t>(share * static_cast<double>(values.size() - 1))];
}

}  // namespace fluxo::load
