#pragma once

#include "daemon/rpc/allowance.h"
#include "daemon/rpc/answer_stream.h"
#include "fluxo/v1/service.grpc.pb.h"
#include "grpc/health/v1/health.grpc.pb.h"

namespace fluxo {

// The standard health service. gRPC has one built in, but reflection cannot describe that one.
class Health final : public grpc::health::v1::Health::CallbackService {
 public:
  using Request = grpc::health::v1::HealthCheckRequest;
  using Response = grpc::health::v1::HealthCheckResponse;

  // Its watches are counted apart, since anyone can open them.
  Health(std::stop_token closing, Quota watchers)
      : closing_(std::move(closing)),
        watchers_(std::move(watchers), "too many watches of health are open (--max-watchers)") {}

  grpc::ServerUnaryReactor* Check(grpc::CallbackServerContext* context, const Request* request,
                                  Response* response) override {
    *response = answer(*request);
    grpc::ServerUnaryReactor* call = context->DefaultReactor();
    call->Finish(response->status() == Response::SERVICE_UNKNOWN
                     ? grpc::Status(grpc::StatusCode::NOT_FOUND, "unknown service")
                     : grpc::Status::OK);
    return call;
  }

  // The status stays as it is until the daemon stops, which ends the stream.
  grpc::ServerWriteReactor<Response>* Watch(grpc::CallbackServerContext* /*context*/,
                                            const Request* request) override {
    using Stream = AnswerStream<Response>;
    const auto stream = Stream::open(closing_, Stream::Answers::kEndless);
    try {
      refuse_large_request(*request);
      stream->hold(watchers_.take());
      stream->send(Stream::Answer(answer(*request)));
    } catch (const std::exception&) {
      stream->fail(status_of(std::current_exception()));
    }
    return stream.get();
  }

 private:
  Response answer(const Request& request) const {
    Response response;
    if (request.service().empty() ||
        request.service() == v1::TrafficEngineering::service_full_name()) {
      response.set_status(closing_.stop_requested() ? Response::NOT_SERVING : Response::SERVING);
    } else {
      response.set_status(Response::SERVICE_UNKNOWN);
    }
    return response;
  }

  std::stop_token closing_;
  Allowance watchers_;
};

}  // namespace fluxo
