#include "tests/bench/load/watchers.h"

#include <stdexcept>

namespace fluxo::load {

Watchers::Watchers(const std::string& address, std::size_t count)
    : watchers_(count - 1), deaf_stub_(std::make_unique<Stub>(connect(address))) {
  // One snapshot serves them all.
  v1::WatchRoutingRequest request;
  grpc::ClientContext context;
  const auto reader = deaf_stub_->WatchRouting(&context, request);
  v1::WatchRoutingResponse part;
  while (!part.complete() && reader->Read(&part)) {
    keep(part);
  }
  context.TryCancel();
  *request.mutable_resume_after() = part.position();
  for (Watcher& watcher : watchers_) {
    watcher.stub = std::make_unique<Stub>(connect(address));
    watcher.version = part.position().version();
    watcher.reader = watcher.stub->AsyncWatchRouting(&watcher.context, request, &queue_, &watcher);
  }
  deaf_ = deaf_stub_->WatchRouting(&deaf_context_, request);
}

Watchers::~Watchers() {
  deaf_context_.TryCancel();
  for (Watcher& watcher : watchers_) {
    watcher.context.TryCancel();
  }
  thread_ = {};
  queue_.Shutdown();
  for (bool ok = false; next_event(queue_, 1, ok) != nullptr;) {
  }
}

void Watchers::start(std::function<Clock::time_point(std::uint64_t)> due) {
  due_ = std::move(due);
  thread_ = std::jthread([this](const std::stop_token& stop) {
    const auto behind = [&](const Watcher& watcher) { return watcher.version < last_version_; };
    for (bool ok = false; !stop.stop_requested() && std::ranges::any_of(watchers_, behind);) {
      if (auto* watcher = static_cast<Watcher*>(next_event(queue_, 0.1, ok))) {
        if (!ok) {
          throw std::runtime_error("a watch has ended");
        }
        if (std::exchange(watcher->started, true)) {
          take(*watcher);
        }
        watcher->reader->Read(&watcher->part, watcher);
      }
    }
  });
}

void Watchers::take(Watcher& watcher) {
  const v1::WatchRoutingResponse& part = watcher.part;
  if (&watcher == &watchers_.front()) {
    keep(part);
  }
  if (const std::uint64_t revision = part.routing().revision(); revision > watcher.revision) {
    findings_.lags.push_back(seconds_since(due_(watcher.revision = revision)));
  }
  if (part.complete()) {
    ++(part.snapshot() ? findings_.snapshots : findings_.deltas);
    findings_.gaps +=
        !part.snapshot() && part.position().version() != watcher.version + 1 ? 1U : 0U;
    watcher.version = part.position().version();
  }
}

void Watchers::keep(const v1::WatchRoutingResponse& part) {
  for (const v1::Route& route : part.routing().routes()) {
    table_[route.demand()] = route.SerializeAsString();
  }
}

bool Watchers::end_at(const v1::Routing& routing) {
  last_version_ = routing.version();
  thread_.join();
  return std::ranges::all_of(routing.routes(), [&](const v1::Route& route) {
    return table_[route.demand()] == route.SerializeAsString();
  });
}

}  // namespace fluxo::load
