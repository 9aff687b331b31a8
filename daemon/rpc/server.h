#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "daemon/engine/engine.h"

namespace fluxo {

// Serves TrafficEngineering, health and reflection until it is destroyed. It then ends the open
// streams, and lets writes that are under way finish. The engine must outlive it.
class RpcServer {
 public:
  // Throws std::runtime_error if it cannot listen on `address`, which is IP:PORT.
  RpcServer(const std::string& address, Engine& engine, std::size_t threads);
  ~RpcServer();
  RpcServer(const RpcServer&) = delete;
  RpcServer& operator=(const RpcServer&) = delete;

  std::uint16_t port() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace fluxo
