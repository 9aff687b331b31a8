#pragma once

#include "daemon/access/gate.h"
#include "daemon/console/console.h"
#include "daemon/engine/engine.h"
#include "daemon/installations/installations.h"
#include "daemon/metrics/call_meter.h"
#include "proto/program/http/page.h"

namespace fluxo {

// The daemon's HTTP pages, and who may see them. It borrows all but the hosts.
class Routes {
 public:
  Routes(Engine& engine, Installations& installations, const Gate& gate, CallMeter& calls,
         std::vector<std::string> hosts)
      : engine_(&engine),
        installations_(&installations),
        gate_(&gate),
        calls_(&calls),
        hosts_(std::move(hosts)),
        console_(engine, installations) {}

  HttpAnswer operator()(const HttpRequest& request) const;

 private:
  std::optional<Page> refusal(const HttpRequest& request) const;

  Engine* engine_;
  Installations* installations_;
  const Gate* gate_;
  CallMeter* calls_;
  std::vector<std::string> hosts_;
  Console console_;
};

}  // namespace fluxo
