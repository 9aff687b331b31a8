#include "daemon/metrics/call_meter.h"

#include "daemon/engine/vitals.h"

namespace fluxo {

CallMeter::CallMeter(Quota watchers)
    : watchers_(std::move(watchers)),
      calls_(&prometheus::BuildCounter()
                  .Name("fluxo_rpcs_total")
                  .Help("Calls that have ended, by their status.")
                  .Register(registry_)),
      durations_(&prometheus::BuildHistogram()
                      .Name("fluxo_rpc_duration_seconds")
                      .Help("From a call's start to its status; watches are left out.")
                      .Register(registry_)),
      refusals_(&prometheus::BuildCounter()
                     .Name("fluxo_access_refusals_total")
                     .Help("Calls and HTTP requests that were refused for their credentials.")
                     .Register(registry_)
                     .Add({})) {}

void CallMeter::declare(const std::string& method) {
  calls_->Add({{"method", method}, {"code", "OK"}});
}

void CallMeter::record(const std::string& method, const std::string& code,
                       std::optional<double> seconds) {
  calls_->Add({{"method", method}, {"code", code}}).Increment();
  if (seconds) {
    durations_->Add({{"method", method}}, duration_buckets()).Observe(*seconds);
  }
}

}  // namespace fluxo
