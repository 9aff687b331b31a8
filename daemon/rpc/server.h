#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "daemon/access/gate.h"
#include "daemon/engine/engine.h"
#include "daemon/installations/installations.h"
#include "daemon/metrics/call_meter.h"
#include "daemon/rpc/rpc_limits.h"

namespace fluxo {

// Serves TrafficEngineering, health and reflection until it is destroyed. It then ends the open
// streams, and lets writes that are under way finish. It borrows all but the address and the
// settings.
class RpcServer {
 public:
  // Throws std::runtime_error if it cannot listen on `address`, which is IP:PORT.
  RpcServer(const std::string& address, Engine& engine, Installations& installations, Gate& gate,
            CallMeter& meter, const RpcSettings& settings);
  ~RpcServer();
  RpcServer(const RpcServer&) = delete;
  RpcServer& operator=(const RpcServer&) = delete;

  std::uint16_t port() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace fluxo
