#pragma once

#include "daemon/access/gate.h"
#include "daemon/console/console.h"
#include "daemon/engine/engine.h"
#include "daemon/metrics/call_meter.h"
#include "proto/program/http/page.h"

namespace fluxo {

// The daemon's HTTP pages, and who may see them. It borrows the engine, the gate and the meter.
class Routes {
 public:
  Routes(Engine& engine, const Gate& gate, CallMeter& calls, std::vector<std::string> hosts)
      : engine_(&engine),
        gate_(&gate),
        calls_(&calls),
        hosts_(std::move(hosts)),
        console_(engine) {}

  HttpAnswer operator()(const HttpRequest& request) const;

 private:
  std::optional<Page> refusal(const HttpRequest& request) const;

  Engine* engine_;
  const Gate* gate_;
  CallMeter* calls_;
  std::vector<std::string> hosts_;
  Console console_;
};

}  // namespace fluxo
