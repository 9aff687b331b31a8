#pragma once

#include <algorithm>
#include <chrono>
#include <memory>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>

#include "clients/api/peers.h"
#include "proto/wire/answers.h"
#include "solver/model/input_error.h"

namespace fluxo::api {

// An id that no other request has.
std::string new_request_id();

// Whether a daemon has refused a request of this type because its release has no `understands`.
bool predates_understands(const InputError& refusal, const google::protobuf::Descriptor& request);

// The shapes that a call can have: one message each way, an answer in parts, or a request in parts.
class Connection {
 public:
  Connection(const Settings& settings, const CallLimits& limits) : peers_(settings, limits) {}

  Peers& peers() { return peers_; }

  // Every request of a Client passes through here, once, before its first try.
  template <class Request>
  void prepare(Request& request) const {
    // Where a write may be sent twice, it gets an id by which it applies once.
    if constexpr (requires { request.request_id(); }) {
      if (peers_.several() && request.request_id().empty()) {
        request.set_request_id(new_request_id());
      }
    }
  }

  // Makes the attempt, which sends `request`, and says there which kinds of route it understands.
  // A daemon that is too old to be told has none but paths, and is asked again without.
  template <class Request>
  void send(Request& request, const Peers::Attempt& attempt, const Persistence& persistence = {}) {
    if constexpr (requires { request.understands(); }) {
      request.add_understands(v1::ROUTE_KIND_SPLIT);
      request.add_understands(v1::ROUTE_KIND_SEGMENTS);
      request.add_understands(v1::ROUTE_KIND_SURVIVAL);
      try {
        peers_.call(attempt, persistence);
        return;
      } catch (const InputError& refusal) {
        if (!predates_understands(refusal, *Request::descriptor())) {
          throw;
        }
      }
      request.clear_understands();
    }
    peers_.call(attempt, persistence);
  }

  template <class Request, class Response>
  Response call(grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&, Response*),
                Request request = {}) {
    prepare(request);
    Response response;
    send(request, [&](Stub& stub, grpc::ClientContext& context) {
      return (stub.*method)(&context, request, &response);
    });
    return response;
  }

  // Merges the parts, until enough(whole) says so.
  template <class Request, class Response>
  Response read_whole(Streamed<Request, Response> method, Request request = {},
                      std::optional<double> seconds = {},
                      std::type_identity_t<bool (*)(const Response&)> enough = nullptr) {
    constexpr double kLongestWaitSeconds = 1e7;
    const std::chrono::duration<double> wait(std::min(seconds.value_or(0), kLongestWaitSeconds));
    const auto deadline = std::chrono::system_clock::now() +
                          std::chrono::duration_cast<std::chrono::microseconds>(wait);
    prepare(request);
    Response whole;
    send(request, [&](Stub& stub, grpc::ClientContext& context) {
      if (seconds) {
        context.set_deadline(std::min(deadline, context.deadline()));
      }
      whole.Clear();
      return read_parts(stub, context, method, request, [&](const Response& part) {
        wire::merge_part(part, whole);
        return enough == nullptr || !enough(whole);
      });
    });
    return whole;
  }

  // Each part is sent in a copy of `blank`, which put(part, request) fills.
  template <class Request, class Response, class Part, class Put>
  v1::Commit upload(
      std::unique_ptr<grpc::ClientWriter<Request>> (Stub::*method)(grpc::ClientContext*, Response*),
      const wire::Parts<Part>& all, Request blank, Put put) {
    prepare(blank);
    Response response;
    peers_.call([&](Stub& stub, grpc::ClientContext& context) {
      const auto writer = (stub.*method)(&context, &response);
      wire::Parts<Part> parts = all;
      for (bool open = true; open && !parts.done();) {
        Request request = blank;
        put(parts.next(), request);
        request.set_complete(parts.done());
        open = writer->Write(request);
      }
      writer->WritesDone();
      return writer->Finish();
    });
    return response.commit();
  }

 private:
  Peers peers_;
};

}  // namespace fluxo::api
