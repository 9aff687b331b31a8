#pragma once

#include <functional>
#include <set>
#include <string>

#include "clients/connect/bgp_ls/session.h"
#include "clients/connect/bgp_ls/table/table.h"
#include "clients/connect/trouble.h"

namespace fluxo::connect::bgp {

struct PeerSettings {
  SessionSettings session;
  // A table with no End-of-RIB is complete once it has not grown for this long.
  Clock::duration quiet_time{};
  // How long a complete table may lack routers that the peer had before its session was lost.
  Clock::duration restart_time{};
};

struct PeerCounts {
  std::uint64_t sessions = 0;
  std::uint64_t updates = 0;
  std::uint64_t discarded_nlris = 0;
  std::uint64_t discarded_attributes = 0;
};

// Fills one peer's part of the table from its session, and judges when that is complete.
class Peer {
 public:
  // It borrows the table. `changed` is called when that may have other routes, or other complete
  // parts.
  Peer(boost::asio::io_context& loop, const Tcp::endpoint& address, const PeerSettings& settings,
       Table& table, std::size_t number, std::function<void()> changed);

  const std::string& name() const { return name_; }
  std::size_t number() const { return number_; }
  bool established() const { return session_.established(); }
  const PeerCounts& counts() const { return counts_; }
  // For a peer whose table is not complete.
  std::string why_incomplete() const;

 private:
  void begin(const Open& theirs);
  void take(const Update& update);
  void tell_of_discards(const Update& update);
  void complete(std::string_view how);
  void drop_stale();
  void lose(const std::string& cause);

  std::string name_;
  Clock::duration quiet_time_;
  Clock::duration restart_time_;
  Table* table_;
  std::size_t number_;
  std::function<void()> changed_;
  Trouble trouble_;
  PeerCounts counts_;

  // Of this session.
  bool awaits_end_of_rib_ = false;
  std::size_t largest_size_ = 0;
  std::set<std::string> told_;

  Alarm quiet_;
  Alarm restart_;
  Session session_;
};

}  // namespace fluxo::connect::bgp
