#include "clients/connect/pcep/listener.h"

#include <spdlog/spdlog.h>
#include <sys/resource.h>

#include "proto/program/endpoint.h"

namespace fluxo::connect::pcep {
namespace {

constexpr std::chrono::milliseconds kPauseInAccepting{50};
// A router that is turned away waits ever longer before it tries again. So at the start,
// connections wait this long for the daemon to say which routers there are.
constexpr std::chrono::seconds kWaitForRouters{5};
// The log names each refused address once in this time, and no more than so many.
constexpr std::chrono::minutes kRefusalQuiet{10};
constexpr std::size_t kMostLoggedRefusals = 1000;

// The usual soft limit is too low for a thousand routers.
void allow_many_sockets() {
  if (rlimit limit{}; getrlimit(RLIMIT_NOFILE, &limit) == 0) {
    limit.rlim_cur = limit.rlim_max;
    setrlimit(RLIMIT_NOFILE, &limit);
  }
}

std::string text_of(const Tcp::endpoint& endpoint) {
  return Endpoint{endpoint.address().to_string(), endpoint.port()}.text();
}

}  // namespace

Listener::Listener(const Host& host, const Tcp::endpoint& endpoint, const std::string& md5_key,
                   AllowedPeers allowed, Pce& pce)
    : acceptor_(host.loop),
      pause_(host.loop),
      ticker_(host.loop),
      allowed_(std::move(allowed)),
      pce_(&pce) {
  allow_many_sockets();
  try {
    acceptor_.open(endpoint.protocol());
    acceptor_.set_option(Tcp::acceptor::reuse_address(true));
    if (!md5_key.empty()) {
      require_md5(acceptor_.native_handle(), RouterId::any(), 0, md5_key);
      if (endpoint.address().is_v6()) {
        require_md5(acceptor_.native_handle(), boost::asio::ip::address_v6::any(), 0, md5_key);
      }
    }
    acceptor_.bind(endpoint);
    acceptor_.listen();
  } catch (const boost::system::system_error& error) {
    throw std::runtime_error(fmt::format("cannot listen for PCEP on {}: {}; see --listen",
                                         text_of(endpoint), error.code().message()));
  }
  spdlog::info("PCEP on {}", text_of(acceptor_.local_endpoint()));
  accept();
  tick();
}

Listener::~Listener() {
  for (const auto& [id, connection] : connections_) {
    connection.session->abandon();
  }
}

void Listener::accept() {
  const auto again_later = [this] {
    pause_.expires_after(kPauseInAccepting);
    pause_.async_wait([this](boost::system::error_code) { accept(); });
  };
  if (!pce_->has_tried_daemon() && Clock::now() < started_ + kWaitForRouters) {
    again_later();
    return;
  }
  acceptor_.async_accept([this, again_later](boost::system::error_code error, Tcp::socket socket) {
    if (error) {
      // Most likely out of file descriptors, which trying again at once would not mend.
      again_later();
      return;
    }
    admit(std::move(socket));
    accept();
  });
}

void Listener::refuse(const boost::asio::ip::address& address, const char* cause) {
  ++refusals_;
  if (Clock::now() > refused_since_ + kRefusalQuiet) {
    refused_.clear();
    refused_since_ = Clock::now();
  }
  if (refused_.size() < kMostLoggedRefusals && refused_.insert(address).second) {
    spdlog::warn("a connection from {} is refused: {}", address.to_string(), cause);
  }
}

void Listener::admit(Tcp::socket socket) {
  boost::system::error_code gone;
  const boost::asio::ip::address local = plain_address(socket.local_endpoint(gone).address());
  const boost::asio::ip::address address = plain_address(socket.remote_endpoint(gone).address());
  if (gone) {
    return;
  }
  const std::optional<RouterId> id = allowed_.router_at(address, pce_->catalog());
  if (!id) {
    refuse(address, "no node has that router_id, and no --peer names it");
    return;
  }
  const auto session = std::make_shared<Session>(std::move(socket));
  if (const auto earlier = connections_.find(*id); earlier != connections_.end()) {
    if (earlier->second.up) {
      refuse(address, "its router has a session already");
      session->turn_away(error_message({kSecondSession}));
      // If the router has restarted, it resets the old connection now, and its next try succeeds.
      earlier->second.session->send(keepalive_message());
      return;
    }
    earlier->second.session->end({}, "it has connected again");
  }
  connections_[*id] = {session};
  session->start(++last_number_, hooks_for(*id, local.is_v4() ? local.to_v4() : RouterId()));
}

Session::Hooks Listener::hooks_for(const RouterId& id, const RouterId& local) {
  const auto on_up = [this, id, local](const Open& open) {
    Connection& connection = connections_.at(id);
    connection.up = true;
    spdlog::info("router {}: its session is up, with a depth limit of {}", id.to_string(),
                 open.max_labels == 0 ? "none" : std::to_string(open.max_labels));
    pce_->add_router(id, local, open, [session = connection.session](const Bytes& message) {
      session->send(message);
    });
  };
  const auto on_statement = [this, id](Statement statement) {
    if (!pce_->receive(id, std::move(statement))) {
      Session& session = *connections_.at(id).session;
      session.send(overflow_message());
      session.end(close_message(CloseReason::kUnexplained), "it has too many paths or requests");
    }
  };
  const auto on_end = [this, id](const std::string& cause) {
    ++ends_;
    spdlog::warn("router {}: its session has ended: {}", id.to_string(), cause);
    connections_.erase(id);
    pce_->drop_router(id);
  };
  return {on_up, on_statement, on_end};
}

void Listener::tick() {
  for (auto next = connections_.begin(); next != connections_.end();) {
    // It may end, and so leave the map.
    const std::shared_ptr<Session> session = (next++)->second.session;
    session->tick(Clock::now());
  }
  ticker_.expires_after(std::chrono::seconds(1));
  ticker_.async_wait([this](boost::system::error_code) { tick(); });
}

void Listener::add_metrics(Exposition& metrics) const {
  constexpr auto kCounter = Exposition::MetricType::Counter;
  metrics
      .family("fluxo_connect_pcep_refused_connections_total",
              "Connections from strangers, or from routers that have a session.", kCounter)
      .sample(refusals_);
  metrics.family("fluxo_connect_pcep_ended_sessions_total", "Sessions that have ended.", kCounter)
      .sample(ends_);
}

}  // namespace fluxo::connect::pcep
