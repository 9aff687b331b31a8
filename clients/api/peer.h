#pragma once

#include <memory>
#include <string>

#include "clients/api/call_error.h"
#include "clients/api/settings.h"
#include "fluxo/v1/service.grpc.pb.h"

namespace fluxo::api {

using Stub = v1::TrafficEngineering::Stub;

template <class Request, class Response>
using Streamed = std::unique_ptr<grpc::ClientReader<Response>> (Stub::*)(grpc::ClientContext*,
                                                                         const Request&);

// Hands each part to `take`, until that returns false.
template <class Request, class Response, class Take>
grpc::Status read_parts(Stub& stub, grpc::ClientContext& context,
                        Streamed<Request, Response> method, const Request& request, Take take) {
  const auto reader = (stub.*method)(&context, request);
  for (Response part; reader->Read(&part);) {
    if (!take(part)) {
      context.TryCancel();
      return grpc::Status::OK;
    }
  }
  return reader->Finish();
}

// One daemon. Safe for any thread.
class Peer {
 public:
  // Throws an InputError for settings that cannot work.
  Peer(const Settings& settings, std::string address);

  const std::string& address() const { return address_; }
  Stub& stub() const { return *stub_; }
  // A context with the credentials.
  std::unique_ptr<grpc::ClientContext> context() const;

  bool connected() const;
  // A daemon that was started a moment ago gets a while to come up.
  void await_start(const std::stop_token& stop) const;
  // Requires a status that is not OK.
  CallError failure(const grpc::Status& status) const;
  // Throws an InputError if the daemon has refused a request, and a CallError for all else.
  void check(const grpc::Status& status) const;

 private:
  std::string address_;
  std::string authorization_;
  bool encrypted_;
  std::shared_ptr<grpc::Channel> channel_;
  std::unique_ptr<Stub> stub_;
};

}  // namespace fluxo::api
