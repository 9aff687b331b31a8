#include "daemon/rpc/metering.h"

#include <array>
#include <map>

#include "fluxo/v1/service.pb.h"
#include "solver/run/deadline.h"

namespace fluxo {
namespace {

const char* name_of(grpc::StatusCode code) {
  constexpr std::array kCodes{"OK",
                              "CANCELLED",
                              "UNKNOWN",
                              "INVALID_ARGUMENT",
                              "DEADLINE_EXCEEDED",
                              "NOT_FOUND",
                              "ALREADY_EXISTS",
                              "PERMISSION_DENIED",
                              "RESOURCE_EXHAUSTED",
                              "FAILED_PRECONDITION",
                              "ABORTED",
                              "OUT_OF_RANGE",
                              "UNIMPLEMENTED",
                              "INTERNAL",
                              "UNAVAILABLE",
                              "DATA_LOSS",
                              "UNAUTHENTICATED"};
  return kCodes.at(static_cast<std::size_t>(code));
}

class MeteredCall final : public grpc::experimental::Interceptor {
 public:
  MeteredCall(CallMeter& meter, const std::string& method) : meter_(&meter), method_(&method) {}

  void Intercept(grpc::experimental::InterceptorBatchMethods* batch) override {
    if (batch->QueryInterceptionHookPoint(
            grpc::experimental::InterceptionHookPoints::PRE_SEND_STATUS)) {
      meter_->record(
          *method_, name_of(batch->GetSendStatus().error_code()),
          *method_ == "WatchRouting" ? std::nullopt : std::optional(seconds_since(start_)));
    }
    batch->Proceed();
  }

 private:
  CallMeter* meter_;
  const std::string* method_;
  Clock::time_point start_ = Clock::now();
};

class Metering final : public grpc::experimental::ServerInterceptorFactoryInterface {
 public:
  explicit Metering(CallMeter& meter) : meter_(&meter) {
    const google::protobuf::ServiceDescriptor& service =
        *v1::ApplyRequest::descriptor()->file()->service(0);
    for (int i = 0; i < service.method_count(); ++i) {
      const std::string& name = service.method(i)->name();
      methods_["/" + service.full_name() + "/" + name] = name;
      meter.declare(name);
    }
  }

  // Any other path is the caller's own text, and would make series without end.
  grpc::experimental::Interceptor* CreateServerInterceptor(
      grpc::experimental::ServerRpcInfo* call) override {
    const auto method =
        methods_.find(std::string_view(call->method() != nullptr ? call->method() : ""));
    return method == methods_.end() ? nullptr : new MeteredCall(*meter_, method->second);
  }

 private:
  CallMeter* meter_;
  std::map<std::string, std::string, std::less<>> methods_;
};

}  // namespace

std::unique_ptr<grpc::experimental::ServerInterceptorFactoryInterface> metering(CallMeter& meter) {
  return std::make_unique<Metering>(meter);
}

}  // namespace fluxo
