#pragma once

#include <atomic>
#include <deque>
#include <map>
#include <thread>

#include "tests/bench/load/calls.h"

namespace fluxo::load {

// Watchers on one thread. All check that no version is missing, the first keeps a table of the
// routes, and the last never reads.
class Watchers {
 public:
  Watchers(const std::string& address, std::size_t count);
  ~Watchers();
  Watchers(const Watchers&) = delete;
  Watchers& operator=(const Watchers&) = delete;

  // From now on, it notes how long after due(revision) each new revision arrives.
  void start(std::function<Clock::time_point(std::uint64_t)> due);
  // Stops once all that read have this routing's version. Returns whether the table equals it.
  bool end_at(const v1::Routing& routing);

  // Valid after end_at().
  struct Findings {
    std::size_t gaps = 0;
    std::size_t snapshots = 0;
    std::size_t deltas = 0;
    std::vector<double> lags;
  };
  const Findings& findings() const { return findings_; }

 private:
  struct Watcher {
    std::unique_ptr<Stub> stub;
    grpc::ClientContext context;
    std::unique_ptr<grpc::ClientAsyncReader<v1::WatchRoutingResponse>> reader;
    v1::WatchRoutingResponse part;
    bool started = false;
    std::uint64_t version = 0;
    std::uint64_t revision = 0;
  };

  void take(Watcher& watcher);
  void keep(const v1::WatchRoutingResponse& part);

  grpc::CompletionQueue queue_;
  std::deque<Watcher> watchers_;
  std::unique_ptr<Stub> deaf_stub_;
  grpc::ClientContext deaf_context_;
  std::unique_ptr<grpc::ClientReader<v1::WatchRoutingResponse>> deaf_;
  std::map<std::string, std::string> table_;
  std::function<Clock::time_point(std::uint64_t)> due_;
  Findings findings_;
  std::atomic<std::uint64_t> last_version_ = UINT64_MAX;
  std::jthread thread_;
};

}  // namespace fluxo::load
