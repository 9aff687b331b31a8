#pragma once

#include <array>
#include <optional>
#include <string>

#include "clients/connect/bgp_ls/alarm.h"
#include "clients/connect/bgp_ls/wire/message.h"
#include "clients/connect/bgp_ls/wire/update.h"
#include "clients/connect/tcp.h"

namespace fluxo::connect::bgp {

struct SessionSettings {
  // With an identifier of 0, it takes the connection's own IPv4 address.
  Open own;
  std::uint32_t peer_as = 0;
  std::optional<boost::asio::ip::address> source;
  // Empty for none.
  std::string md5_key;
};

struct SessionEvents {
  std::function<void(const Open& theirs)> established;
  // It may throw a ProtocolError.
  std::function<void(const Update&)> update;
  // Also after an attempt that came to nothing. The cause is printable.
  std::function<void(const std::string& cause)> ended;
};

// Keeps a BGP session with one peer, and makes a new one whenever that ends. It sends no UPDATE.
class Session {
 public:
  // Throws if the kernel refuses the MD5 key. No event comes before the loop runs.
  Session(boost::asio::io_context& loop, Tcp::endpoint peer, SessionSettings settings,
          SessionEvents events);
  // Tells the peer.
  ~Session();
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

  bool established() const { return state_ == State::kEstablished; }

 private:
  enum class State : std::uint8_t { kIdle, kConnecting, kOpenSent, kOpenConfirm, kEstablished };

  void open_socket();
  void connect();
  void send_open();
  void read();
  void take_messages();
  void take(const Message& message);
  void send_keepalive();
  void restart_hold_timer();
  void time_out();
  void send(const Bytes& message);
  void notify(Fault fault, ByteView data = {});
  // Runs a step, and ends the session if that throws.
  void attempt(const std::function<void()>& step);
  void end(const std::string& cause);

  Tcp::endpoint peer_;
  SessionSettings settings_;
  SessionEvents events_;
  Tcp::socket socket_;
  Alarm retry_;
  Alarm hold_;
  Alarm keepalive_;

  State state_ = State::kIdle;
  // Tells this connection's handlers from those of earlier ones.
  std::uint64_t connection_ = 0;
  Open own_;
  Open theirs_;
  Clock::duration hold_time_{};
  Clock::duration backoff_;
  Clock::time_point established_at_;
  std::array<std::uint8_t, 4 * kLongestMessage> block_{};
  Bytes unread_;
};

}  // namespace fluxo::connect::bgp
