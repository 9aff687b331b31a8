#include "clients/connect/daemon_link.h"

#include <boost/asio/post.hpp>

#include "proto/program/thread_pool.h"

namespace fluxo::connect {
namespace {

// Far longer than a write to the largest network takes. A daemon that does not even answer pings is
// given up sooner.
constexpr double kCallSeconds = 60;

}  // namespace

struct DaemonLink::Worker {
  explicit Worker(const Host& host)
      : loop(&host.loop),
        client(host.server, {.seconds = kCallSeconds, .stop = stop.get_token()}) {}

  boost::asio::io_context* loop;
  std::stop_source stop;
  api::Client client;
  // Last, so that it has ended before the others go.
  ThreadPool thread{1, Priority::kRepair};
};

DaemonLink::DaemonLink(const Host& host) : worker_(std::make_unique<Worker>(host)) {}

DaemonLink::~DaemonLink() {
  worker_->stop.request_stop();
}

void DaemonLink::post(std::function<void(api::Client&)> work,
                      std::function<void(std::exception_ptr)> done) {
  worker_->thread.post([&worker = *worker_, work = std::move(work),
                        done = std::move(done)]() mutable {
    const std::stop_token stop = worker.stop.get_token();
    std::exception_ptr error;
    try {
      if (!stop.stop_requested()) {
        work(worker.client);
      }
    } catch (...) {
      error = std::current_exception();
    }
    // `work` goes along, so that what it holds is destroyed on the loop.
    boost::asio::post(*worker.loop, [stop, error, work = std::move(work), done = std::move(done)] {
      if (!stop.stop_requested()) {
        done(error);
      }
    });
  });
}

}  // namespace fluxo::connect
