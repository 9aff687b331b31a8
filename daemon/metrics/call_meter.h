#pragma once

#include <optional>
#include <string>

#include <prometheus/counter.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>

#include "proto/program/quota.h"

namespace fluxo {

// Counts and times the gRPC calls. Safe for any thread.
class CallMeter {
 public:
  explicit CallMeter(Quota watchers);

  // Starts a method's series at 0, so that a rate sees its first call.
  void declare(const std::string& method);
  // A stream that has no end of its own has no `seconds`.
  void record(const std::string& method, const std::string& code, std::optional<double> seconds);

  // Of a call or an HTTP request, for its credentials.
  void record_refusal() { refusals_->Increment(); }

  const Quota& watchers() const { return watchers_; }
  std::vector<prometheus::MetricFamily> collect() const { return registry_.Collect(); }

 private:
  Quota watchers_;
  prometheus::Registry registry_;
  prometheus::Family<prometheus::Counter>* calls_;
  prometheus::Family<prometheus::Histogram>* durations_;
  prometheus::Counter* refusals_;
};

}  // namespace fluxo
