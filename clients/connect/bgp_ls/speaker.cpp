#include "clients/connect/bgp_ls/speaker.h"

#include <algorithm>

#include <spdlog/spdlog.h>

#include "clients/connect/bgp_ls/table/databases.h"

namespace fluxo::connect::bgp {
namespace {

// One event in the IGP makes several updates, close together. A burst of them ends at a pause, or
// under churn at the longer limit.
constexpr Clock::duration kBurstPause = std::chrono::milliseconds(100);
constexpr Clock::duration kLongestBurst = std::chrono::seconds(1);

}  // namespace

Speaker::Speaker(const Host& host, const SpeakerSettings& settings)
    : feed_(host, settings.topology),
      table_(settings.peers.size(), settings.most_routes),
      burst_end_(host.loop, [this] { offer(); }) {
  for (const Tcp::endpoint& address : settings.peers) {
    peers_.emplace_back(host.loop, address, settings.peer, table_, peers_.size(),
                        [this] { note_change(); });
  }
}

bool Speaker::has_complete_table() const {
  return std::ranges::any_of(peers_,
                             [&](const Peer& peer) { return table_.is_complete(peer.number()); });
}

void Speaker::note_change() {
  if (!has_complete_table()) {
    burst_.reset();
    burst_end_.stop();
    feed_.withdraw();
    return;
  }
  std::size_t links = 0;
  for (const Peer& peer : peers_) {
    links += table_.links(peer.number());
  }
  // A peer that keeps withdrawing links may be on its way to an empty table. That cannot last.
  const Clock::time_point now = Clock::now();
  if (!burst_ || links < burst_->fewest_links) {
    burst_ = {now, links};
  }
  // An alarm that is already due would never ring if each update set it anew.
  if (const Clock::duration left = burst_->start + kLongestBurst - now; left > Clock::duration()) {
    burst_end_.set(std::min(kBurstPause, left));
  }
}

void Speaker::offer() {
  burst_.reset();
  Databases databases = databases_of(table_.routes());
  for (const std::string& warning : databases.warnings) {
    if (std::ranges::count(warnings_, warning) == 0) {
      spdlog::warn("BGP-LS: {}", warning);
    }
  }
  warnings_ = std::move(databases.warnings);
  feed_.offer("BGP-LS", std::move(databases.areas));
}

std::optional<std::string> Speaker::trouble() const {
  if (has_complete_table()) {
    return feed_.trouble();
  }
  std::string causes;
  for (const Peer& peer : peers_) {
    causes += (causes.empty() ? "" : "; ") + peer.why_incomplete();
  }
  return causes;
}

void Speaker::add_metrics(Exposition& metrics) const {
  const auto add = [&](const std::string& name, const char* help, const auto& value) {
    using Type = Exposition::MetricType;
    metrics.family("fluxo_connect_bgp_" + name, help,
                   name.ends_with("_total") ? Type::Counter : Type::Gauge);
    for (const Peer& peer : peers_) {
      metrics.sample(value(peer), {{"peer", peer.name()}});
    }
  };
  add("session_up", "1 while the session is established.",
      [](const Peer& peer) { return peer.established(); });
  add("table_complete", "1 while the peer's table is complete, and so is used.",
      [&](const Peer& peer) { return table_.is_complete(peer.number()); });
  add("routes", "The nodes, links and prefixes in the peer's table.",
      [&](const Peer& peer) { return table_.size(peer.number()); });
  add("stale_routes", "The routes that are kept from a lost session.",
      [&](const Peer& peer) { return table_.stale(peer.number()); });
  add("sessions_total", "The sessions that were established.",
      [](const Peer& peer) { return peer.counts().sessions; });
  add("updates_total", "The UPDATE messages that were read.",
      [](const Peer& peer) { return peer.counts().updates; });
  add("discarded_routes_total", "The routes that were discarded as malformed.",
      [](const Peer& peer) { return peer.counts().discarded_nlris; });
  add("discarded_attributes_total", "The BGP-LS attributes that were discarded as malformed.",
      [](const Peer& peer) { return peer.counts().discarded_attributes; });
  feed_.add_metrics(metrics);
}

}  // namespace fluxo::connect::bgp
