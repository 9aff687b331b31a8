#pragma once

#include <exception>
#include <functional>
#include <memory>

#include "clients/api/client.h"
#include "clients/connect/connector.h"

namespace fluxo::connect {

// A client of the daemon on a thread of its own, since its calls block and the loop must not.
class DaemonLink {
 public:
  // Throws an InputError for settings that cannot work. That no daemon answers is no error.
  explicit DaemonLink(const Host& host);
  // Cuts the running work's calls short, and drops the rest. No `done` is called after this.
  ~DaemonLink();
  DaemonLink(const DaemonLink&) = delete;
  DaemonLink& operator=(const DaemonLink&) = delete;

  // Runs `work` on the link's thread, after all that was posted before. No call in it waits for
  // ever on a daemon that has frozen. Then `done` runs on the loop, with what `work` threw or null.
  void post(std::function<void(api::Client&)> work, std::function<void(std::exception_ptr)> done);

 private:
  struct Worker;
  std::unique_ptr<Worker> worker_;
};

}  // namespace fluxo::connect
