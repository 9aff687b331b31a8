#pragma once

#include "daemon/console/console.h"
#include "daemon/engine/engine.h"
#include "daemon/http/page.h"
#include "daemon/metrics/call_meter.h"

namespace fluxo {

// The daemon's HTTP pages. It borrows its arguments.
class Routes {
 public:
  Routes(Engine& engine, const CallMeter& calls)
      : engine_(&engine), calls_(&calls), console_(engine.feed()) {}

  HttpAnswer operator()(const HttpRequest& request) const;

 private:
  Engine* engine_;
  const CallMeter* calls_;
  Console console_;
};

}  // namespace fluxo
