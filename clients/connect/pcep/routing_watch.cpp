#include "clients/connect/pcep/routing_watch.h"

#include <boost/asio/post.hpp>
#include <fmt/core.h>

namespace fluxo::connect::pcep {
namespace {

constexpr std::chrono::milliseconds kWatchPause{100};
// Far longer than it takes to read the largest network.
constexpr double kReadSeconds = 60;

}  // namespace

RoutingWatch::RoutingWatch(const Host& host, Hooks hooks)
    : host_(&host),
      hooks_(std::move(hooks)),
      thread_([this](const std::stop_token& stop) { run(stop); }) {}

void RoutingWatch::run(const std::stop_token& stop) {
  while (!stop.stop_requested()) {
    try {
      follow(stop);
    } catch (const std::exception&) {
      boost::asio::post(host_->loop,
                        [this, error = std::current_exception()] { hooks_.on_loss(error); });
    }
    news_ = {};
    topology_revision_ = demands_revision_ = 0;
    std::this_thread::sleep_for(kWatchPause);
  }
}

// A new client looks for the leader afresh.
void RoutingWatch::follow(const std::stop_token& stop) {
  api::Client daemon(host_->server, {.seconds = kReadSeconds, .stop = stop});
  const v1::GetStatusResponse status = daemon.status();
  if (status.standing().role() != v1::DAEMON_ROLE_LEADER) {
    throw std::runtime_error(fmt::format("fluxod at {} does not lead", quote(daemon.address())));
  }
  if (position_ && position_->lineage() == status.position().lineage() &&
      position_->version() == status.position().version()) {
    hand_over(stop);
  }
  const auto visit = [&](const v1::WatchRoutingResponse& update) {
    gather(daemon, update);
    // A network that is ahead of the routing would pair new demands with old routes.
    if (update.routing().revision() >= topology_revision_) {
      position_ = update.position();
      hand_over(stop);
    }
  };
  const auto give_up = [](const api::CallError& cause) { throw cause; };
  daemon.watch(visit, {.stop = stop, .resume_after = position_, .on_retry = give_up});
}

void RoutingWatch::gather(api::Client& daemon, const v1::WatchRoutingResponse& update) {
  const std::uint64_t revision = update.routing().revision();
  const bool demands =
      update.snapshot() || (update.demands_changed() && revision > demands_revision_);
  if (demands || (update.topology_changed() && revision > topology_revision_)) {
    news_.has_demands = news_.has_demands || demands;
    v1::GetNetworkResponse answer =
        news_.has_demands ? daemon.network_and_revision() : daemon.topology_and_revision();
    if (answer.revision() < revision) {
      throw std::runtime_error("the daemon's network is older than its routing");
    }
    topology_revision_ = answer.revision();
    demands_revision_ = news_.has_demands ? answer.revision() : demands_revision_;
    news_.network = std::move(*answer.mutable_network());
  }
  news_.updates.push_back(update);
}

void RoutingWatch::hand_over(const std::stop_token& stop) {
  while (!turn_.try_acquire_for(kWatchPause)) {
    if (stop.stop_requested()) {
      return;
    }
  }
  boost::asio::post(host_->loop, [this, news = std::exchange(news_, {})] {
    hooks_.on_news(news);
    turn_.release();
  });
}

}  // namespace fluxo::connect::pcep
