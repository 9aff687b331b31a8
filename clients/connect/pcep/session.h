#pragma once

#include <functional>
#include <memory>

#include <boost/asio/steady_timer.hpp>

#include "clients/connect/pcep/protocol/messages.h"
#include "clients/connect/tcp.h"
#include "solver/run/deadline.h"

namespace fluxo::connect::pcep {

// One PCEP connection: its opening, its keepalives, and its end. Whatever is wrong with a router's
// bytes ends here.
class Session : public std::enable_shared_from_this<Session> {
 public:
  // None is called from within send(), nor after on_end.
  struct Hooks {
    std::function<void(const Open&)> on_up;
    // Reports, requests, cancellations and errors.
    std::function<void(Statement)> on_statement;
    std::function<void(const std::string& cause)> on_end;
  };

  explicit Session(Tcp::socket socket);

  void start(std::uint8_t number, Hooks hooks);
  // In place of start(): sends this message alone.
  void turn_away(const Bytes& message);

  void send(const Bytes& message);
  // Sends the farewell, and then closes.
  void end(const Bytes& farewell, const std::string& cause);
  // Call it about once a second, for the timers.
  void tick(Clock::time_point now);
  // Says goodbye as far as it can without waiting, for a loop that has stopped.
  void abandon();

 private:
  void read();
  void take_messages();
  void take_while_opening(const Statement& statement);
  void take(Statement statement);
  void object(const Objection& objection);
  void write();
  void fail(const std::string& cause);

  Tcp::socket socket_;
  boost::asio::steady_timer linger_;
  Hooks hooks_;
  Bytes inbox_;
  std::size_t filled_ = 0;
  Bytes outbox_;
  // Empty unless a write is under way.
  Bytes writing_;

  std::uint8_t number_ = 0;
  Timers timers_;
  bool timers_changed_ = false;
  std::optional<Open> open_;
  // Whether the router has accepted this side's Open.
  bool acknowledged_ = false;
  bool up_ = false;
  bool ended_ = false;
  Clock::time_point started_ = Clock::now();
  Clock::time_point heard_ = started_;
  Clock::time_point said_ = started_;
  // When messages of unknown types came, within the last minute.
  std::vector<Clock::time_point> unknown_;
};

}  // namespace fluxo::connect::pcep
