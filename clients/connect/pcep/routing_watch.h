#pragma once

#include <exception>
#include <functional>
#include <optional>
#include <semaphore>
#include <thread>
#include <vector>

#include "clients/api/client.h"
#include "clients/connect/connector.h"

namespace fluxo::connect::pcep {

// Updates of the routing, with the network as of the last of them if more than its volumes changed.
struct RoutingNews {
  std::optional<v1::Network> network;
  // If not, only the network's nodes and arcs count.
  bool has_demands = false;
  std::vector<v1::WatchRoutingResponse> updates;
};

// Follows the leader's routing on a thread of its own, through restarts and failovers. It never
// follows a standby, whose routing may be older than what the routers have.
class RoutingWatch {
 public:
  // Both are called on the loop. News with no updates says that the daemon is back, and unchanged.
  struct Hooks {
    std::function<void(const RoutingNews&)> on_news;
    std::function<void(const std::exception_ptr&)> on_loss;
  };

  RoutingWatch(const Host& host, Hooks hooks);

 private:
  void run(const std::stop_token& stop);
  void follow(const std::stop_token& stop);
  void gather(api::Client& daemon, const v1::WatchRoutingResponse& update);
  void hand_over(const std::stop_token& stop);

  const Host* host_;
  Hooks hooks_;
  // Of the last update that was handed over.
  std::optional<v1::WatchPosition> position_;
  RoutingNews news_;
  // The revisions as of which the gathered topology and demands are.
  std::uint64_t topology_revision_ = 0;
  std::uint64_t demands_revision_ = 0;
  // The loop takes one piece of news at a time, so that none pile up before it.
  std::binary_semaphore turn_{1};
  std::jthread thread_;
};

}  // namespace fluxo::connect::pcep
