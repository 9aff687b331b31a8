#include "clients/connect/pcep/pce.h"

#include <boost/asio/post.hpp>
#include <spdlog/spdlog.h>

#include "clients/connect/pcep/installations.h"

namespace fluxo::connect::pcep {
namespace {

// Between turns that no event asks for.
constexpr std::chrono::milliseconds kActiveNap{10};
constexpr std::chrono::milliseconds kIdleNap{500};
// A report takes a pass over the policies of each router that has said something.
constexpr std::chrono::milliseconds kReportGap{100};
constexpr std::chrono::seconds kExpiryGap{5};

constexpr const char* kLostPolicy =
    "the daemon has lost its state, and no longer forwards by segments; restore it or set its "
    "policy again, or restart the connector if you mean paths";
constexpr const char* kHeldBack =
    "it waits while policies from before the daemon was empty are kept, since the daemon does not "
    "count their traffic; see --keep-seconds";

// Takes the policies that the router lacks out of the plan.
void hold_back_new_policies(const Router& router, Plan& plan) {
  for (Placement& placement : plan.placements) {
    if (!placement.hindrance && !placement.labels.empty() && key_in_name(placement.policy) &&
        router.report_of(placement.policy) == nullptr) {
      plan.wants.paths.erase(placement.policy);
      placement.hindrance = {v1::INSTALL_CAUSE_NOT_INSTALLING, kHeldBack};
    }
  }
}

}  // namespace

Pce::Pce(const Host& host, const PceSettings& settings)
    : host_(&host),
      settings_(settings),
      catalog_(settings.default_color),
      guard_(settings.keep_seconds),
      timer_(host.loop),
      reporter_(host),
      demands_(host, catalog_, [this] { request_turn(); }),
      watch_(host, {.on_news = [this](const RoutingNews& news) { follow(news); },
                    .on_loss =
                        [this](const std::exception_ptr& error) {
                          daemon_trouble_.note(error);
                          following_ = false;
                          suspend_routers();
                        }}) {
  request_turn();
}

void Pce::add_router(const RouterId& id, const RouterId& local, const Open& open,
                     const std::function<void(Bytes)>& send) {
  const ColorForm offered = open.policy_association ? ColorForm::kStandard : ColorForm::kCisco;
  const Router::Settings settings{id, local, settings_.installs,
                                  settings_.color_form.value_or(offered), settings_.pace};
  peers_.try_emplace(id, settings, open, send, tally_);
  doubt(id);
}

void Pce::drop_router(const RouterId& id) {
  peers_.erase(id);
  doubt(id);
}

bool Pce::receive(const RouterId& id, Statement statement) {
  Peer& peer = peers_.at(id);
  const bool matters = peer.receive(std::move(statement), Clock::now());
  if (const std::string* source = catalog_.node_of(id); source != nullptr) {
    unreported_.insert(*source);
  }
  if (matters && peer.router().synced()) {
    doubt(id);
  }
  request_turn();
  return !peer.overflows();
}

void Pce::doubt(const RouterId& id) {
  if (const std::string* source = catalog_.node_of(id)) {
    unplanned_.insert(*source);
    unwritten_.insert(id);
  }
  request_turn();
}

void Pce::doubt_everything() {
  for (const auto& [source, placements] : placements_) {
    unplanned_.insert(source);
  }
  for (const auto& [source, demands] : catalog_.demands_by_source()) {
    unplanned_.insert(source);
  }
  for (auto& [id, peer] : peers_) {
    if (catalog_.node_of(id) == nullptr) {
      peer.router().forget_wants();
    }
    doubt(id);
  }
}

void Pce::suspend_routers() {
  for (auto& [id, peer] : peers_) {
    peer.router().suspend();
  }
}

void Pce::note_removals(const RoutingNews& news) {
  for (const v1::WatchRoutingResponse& update : news.updates) {
    for (const std::string& id : update.removed_demands()) {
      if (const Catalog::Demand* demand = catalog_.demand(id)) {
        clearing_.insert(demand->source);
      }
    }
  }
}

void Pce::follow(const RoutingNews& news) {
  const Clock::time_point now = Clock::now();
  const bool regained = !std::exchange(following_, true);
  const bool lacked_policy = guard_.lost_policy();
  note_removals(news);
  const bool failure = news.network && catalog_.set_topology(*news.network);
  if (news.has_demands) {
    catalog_.set_demands(*news.network);
  }
  if (guard_.note(news, catalog_.operator_demands(), now)) {
    for (auto& [id, peer] : peers_) {
      peer.router().forget_wants();
    }
  }
  if (news.network || regained) {
    doubt_everything();
  }
  for (const v1::WatchRoutingResponse& update : news.updates) {
    const bool topology = update.snapshot() || update.topology_changed();
    if (steps_.add(update, failure && topology, now) && failure && topology) {
      clearing_.merge(std::exchange(stepping_, {}));
    }
    if (topology) {
      demands_.doubt(update.snapshot());
    }
    revision_ = update.routing().revision();
  }
  // The steps of a routing that is not followed lead from nothing that the routers have.
  if (lacked_policy || guard_.lost_policy()) {
    while (steps_.waiting() > 0) {
      unplanned_.merge(steps_.begin_next());
    }
  }
  if (lacked_policy != guard_.lost_policy()) {
    suspend_routers();
    doubt_everything();
  }
  guard_.lost_policy() ? daemon_trouble_.set(kLostPolicy) : daemon_trouble_.clear();
  request_turn();
}

Peer* Pce::peer_of(const std::string& source) {
  const Catalog::Node* node = catalog_.node(source);
  const auto found = node != nullptr && node->router ? peers_.find(*node->router) : peers_.end();
  return found != peers_.end() && found->second.router().synced() ? &found->second : nullptr;
}

void Pce::request_turn() {
  if (!std::exchange(turn_requested_, true)) {
    boost::asio::post(host_->loop, [this] { take_turn(); });
  }
}

void Pce::take_turn() {
  turn_requested_ = false;
  const Clock::time_point now = Clock::now();
  if (keeping_ != guard_.keeps(now)) {
    keeping_ = !keeping_;
    doubt_everything();
  }
  if (following_) {
    replan();
    take_steps(now);
    if (holding_back_ != (kept_policies() > 0)) {
      holding_back_ = !holding_back_;
      doubt_everything();
      replan();
    }
    write_demands(now);
  }
  const bool active = serve_routers(now);
  report(now);
  sleep(active ||
        (following_ && (steps_.waiting() > 0 || !unreported_.empty() || reporter_.behind())));
}

void Pce::sleep(bool active) {
  timer_.expires_after(active ? kActiveNap : kIdleNap);
  timer_.async_wait([this](boost::system::error_code cancelled) {
    if (!cancelled) {
      request_turn();
    }
  });
}

void Pce::replan() {
  for (const std::string& source : std::exchange(unplanned_, {})) {
    Peer* peer = peer_of(source);
    Plan plan = plan_for(catalog_, source, peer != nullptr ? &peer->router() : nullptr);
    if (!trusts_daemon()) {
      for (Placement& placement : plan.placements) {
        placement.hindrance = {v1::INSTALL_CAUSE_NOT_INSTALLING, kLostPolicy};
      }
    } else if (peer != nullptr) {
      if (holding_back_) {
        hold_back_new_policies(peer->router(), plan);
      }
      plan.wants.spares = keeping_;
      peer->router().want(std::move(plan.wants));
    }
    placements_[source] = std::move(plan.placements);
    unreported_.insert(source);
  }
}

// A step does not wait for a router that has no session or has refused. Otherwise one bad router
// would keep every later change, and every repair, from all the others.
void Pce::take_steps(Clock::time_point now) {
  const auto done = [&](const std::string& source) {
    const Peer* peer = peer_of(source);
    return peer == nullptr || !peer->busy(now);
  };
  const auto may_go_on = [&] {
    std::erase_if(stepping_, done);
    std::erase_if(clearing_, done);
    return steps_.waiting() > 0 && stepping_.empty() &&
           (clearing_.empty() || steps_.next_repairs());
  };
  while (may_go_on()) {
    unplanned_ = stepping_ = steps_.begin_next();
    replan();
  }
}

void Pce::write_demands(Clock::time_point now) {
  if (!settings_.installs || !trusts_daemon() || !demands_.ready(revision_.value_or(0), now)) {
    return;
  }
  // A router stays among them until nothing differs, so a batch that fails is made again.
  std::erase_if(unwritten_, [&](const RouterId& id) {
    const std::string* source = catalog_.node_of(id);
    Peer* peer = source != nullptr ? peer_of(*source) : nullptr;
    if (peer == nullptr || peer->may_yet_request(now) || demands_.batch_is_full()) {
      return peer == nullptr;
    }
    peer->warn_of_unserved(catalog_);
    return !demands_.compare(*source, peer->router(), peer->requests());
  });
  demands_.send_batch();
}

bool Pce::serve_routers(Clock::time_point now) {
  const bool expiry = now >= next_expiry_;
  next_expiry_ = expiry ? now + kExpiryGap : next_expiry_;
  bool active = false;
  for (auto& [id, peer] : peers_) {
    if (expiry && peer.expire_requests(now)) {
      doubt(id);
    }
    if (!peer.active()) {
      continue;
    }
    active = true;
    const std::string* source = catalog_.node_of(id);
    const std::uint64_t before = peer.router().changes();
    peer.router().give_up_on_overdue(now);
    if (trusts_daemon() && source != nullptr && peer.answer_requests(catalog_, demands_, now)) {
      doubt(id);
    }
    peer.send_due(now);
    if (source != nullptr && peer.router().changes() != before) {
      unreported_.insert(*source);
    }
  }
  return active;
}

std::size_t Pce::kept_policies() const {
  if (!keeping_) {
    return 0;
  }
  std::size_t kept = 0;
  for (const auto& [id, peer] : peers_) {
    kept += peer.router().spared();
  }
  return kept;
}

void Pce::report(Clock::time_point now) {
  if (!following_ || now < next_report_) {
    return;
  }
  next_report_ = now + kReportGap;
  for (const std::string& source : std::exchange(unreported_, {})) {
    const Peer* peer = peer_of(source);
    reporter_.set(source,
                  installations_of(placements_[source], peer != nullptr ? &peer->router() : nullptr,
                                   settings_.installs));
  }
  const std::size_t kept = kept_policies();
  if (kept > 0) {
    keeping_trouble_.set(guard_.empty() ? "the daemon has no demands"
                                        : "the daemon was empty, and may not be full yet");
  } else {
    keeping_trouble_.clear();
  }
  v1::Connector connector;
  connector.set_name(host_->name);
  connector.set_installs(settings_.installs);
  connector.set_sessions(static_cast<std::uint32_t>(peers_.size()));
  connector.set_kept_policies(static_cast<std::uint32_t>(kept));
  reporter_.advance(connector, now);
}

std::optional<std::string> Pce::trouble() const {
  for (const auto& text : {daemon_trouble_.text(), reporter_.trouble(), demands_.trouble()}) {
    if (text) {
      return text;
    }
  }
  return following_ ? std::nullopt : std::optional("it has yet to read the daemon's routing");
}

void Pce::add_metrics(Exposition& metrics) const {
  constexpr auto kCounter = Exposition::MetricType::Counter;
  std::size_t paths = 0;
  std::size_t unserved = 0;
  for (const auto& [id, peer] : peers_) {
    paths += peer.router().reported();
    unserved += peer.unserved();
  }
  metrics.gauge("fluxo_connect_pcep_sessions", "Routers that have a session.", peers_.size());
  metrics.gauge("fluxo_connect_pcep_paths", "Paths that they report, whoever made them.", paths);
  metrics.gauge("fluxo_connect_pcep_unserved_paths",
                "Delegated paths that no demand can stand for.", unserved);
  metrics.gauge("fluxo_connect_pcep_kept_policies",
                "Policies that stay only because the daemon is or was empty.", kept_policies());
  metrics.gauge("fluxo_connect_pcep_waiting_steps", "Steps that wait for routers' reports.",
                steps_.waiting());
  metrics.family("fluxo_connect_pcep_changes_total", "Changes sent to routers.", kCounter);
  for (const Action action : kActions) {
    metrics.sample(tally_.actions.at(static_cast<std::size_t>(action)),
                   {{"action", verb_of(action)}});
  }
  metrics.family("fluxo_connect_pcep_refusals_total", "Those that routers did not take.", kCounter)
      .sample(tally_.refusals);
  metrics.family("fluxo_connect_pcep_replies_total", "Answers to routers' requests.", kCounter)
      .sample(tally_.replies, {{"result", "path"}})
      .sample(tally_.replies_without_path, {{"result", "no_path"}});
}

}  // namespace fluxo::connect::pcep
