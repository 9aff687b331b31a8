#pragma once

#include "clients/connect/pcep/allowed_peers.h"
#include "clients/connect/pcep/pce.h"
#include "clients/connect/pcep/session.h"

namespace fluxo::connect::pcep {

// Accepts routers' connections, and joins their sessions to the PCE.
class Listener {
 public:
  // Borrows the PCE. An empty key is none. Throws std::runtime_error if it cannot listen.
  Listener(const Host& host, const Tcp::endpoint& endpoint, const std::string& md5_key,
           AllowedPeers allowed, Pce& pce);
  ~Listener();
  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;

  void add_metrics(Exposition& metrics) const;

 private:
  struct Connection {
    std::shared_ptr<Session> session;
    bool up = false;
  };

  void accept();
  void admit(Tcp::socket socket);
  void refuse(const boost::asio::ip::address& address, const char* cause);
  Session::Hooks hooks_for(const RouterId& id, const RouterId& local);
  void tick();

  Tcp::acceptor acceptor_;
  boost::asio::steady_timer pause_;
  boost::asio::steady_timer ticker_;
  AllowedPeers allowed_;
  Pce* pce_;
  std::map<RouterId, Connection> connections_;
  Clock::time_point started_ = Clock::now();
  // Those that have been logged as refused since then.
  std::set<boost::asio::ip::address> refused_;
  Clock::time_point refused_since_;
  std::uint8_t last_number_ = 0;
  std::uint64_t refusals_ = 0;
  std::uint64_t ends_ = 0;
};

}  // namespace fluxo::connect::pcep
