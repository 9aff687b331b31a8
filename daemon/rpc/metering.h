#pragma once

#include <memory>

#include <grpcpp/support/server_interceptor.h>

#include "daemon/metrics/call_meter.h"

namespace fluxo {

// Reports each call of TrafficEngineering to the meter, which must outlive the server.
std::unique_ptr<grpc::experimental::ServerInterceptorFactoryInterface> metering(CallMeter& meter);

}  // namespace fluxo
