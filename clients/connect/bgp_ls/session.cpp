#include "clients/connect/bgp_ls/session.h"

#include <algorithm>

#include <boost/asio/write.hpp>
#include <fmt/core.h>

namespace fluxo::connect::bgp {
namespace {

using namespace std::chrono_literals;
using ErrorCode = boost::system::error_code;

// The wait before a new attempt doubles from the first to the second. Only a session that has
// lasted resets it, so a peer whose table always ends the session is not asked for it every second.
constexpr Clock::duration kFirstBackoff = 1s;
constexpr Clock::duration kLongestBackoff = 30s;
constexpr Clock::duration kLastingSession = 60s;
// Enough for four SYNs. The kernel's later ones are too far apart.
constexpr Clock::duration kConnectTime = 10s;
// RFC 4271 suggests this wait for the peer's OPEN.
constexpr Clock::duration kOpenTime = 4min;
constexpr int kKeepalivesPerHoldTime = 3;
constexpr unsigned kWholeAddress = 128;

void check(const ErrorCode& error, std::string_view action) {
  if (error) {
    throw std::runtime_error(fmt::format("cannot {}: {}", action, error.message()));
  }
}

}  // namespace

Session::Session(boost::asio::io_context& loop, Tcp::endpoint peer, SessionSettings settings,
                 SessionEvents events)
    : peer_(std::move(peer)),
      settings_(std::move(settings)),
      events_(std::move(events)),
      socket_(loop),
      retry_(loop, [this] { attempt([this] { connect(); }); }),
      hold_(loop, [this] { attempt([this] { time_out(); }); }),
      keepalive_(loop, [this] { attempt([this] { send_keepalive(); }); }),
      backoff_(kFirstBackoff) {
  open_socket();
  retry_.set({});
}

Session::~Session() {
  if (state_ >= State::kOpenSent) {
    notify(Fault::kShutdown);
  }
}

void Session::open_socket() {
  ++connection_;
  socket_ = Tcp::socket(socket_.get_executor(), peer_.protocol());
  socket_.non_blocking(true);
  socket_.set_option(Tcp::no_delay(true));
  if (!settings_.md5_key.empty()) {
    require_md5(socket_.native_handle(), peer_.address(), kWholeAddress, settings_.md5_key);
  }
}

void Session::connect() {
  open_socket();
  if (settings_.source) {
    ErrorCode error;
    check(socket_.bind({*settings_.source, 0}, error), "use the --source address");
  }
  state_ = State::kConnecting;
  hold_.set(kConnectTime);
  socket_.async_connect(peer_, [this, connection = connection_](const ErrorCode& error) {
    if (connection == connection_ && state_ == State::kConnecting) {
      attempt([&] {
        check(error, "connect");
        send_open();
      });
    }
  });
}

void Session::send_open() {
  own_ = settings_.own;
  if (own_.identifier == 0) {
    own_.identifier = socket_.local_endpoint().address().to_v4().to_uint();
  }
  state_ = State::kOpenSent;
  unread_.clear();
  hold_.set(kOpenTime);
  send(open_message(own_));
  read();
}

// After the session's end it reads on, and drops what comes. To close a socket that has unread
// bytes resets the connection, and the peer might never see the NOTIFICATION.
void Session::read() {
  socket_.async_read_some(
      boost::asio::buffer(block_),
      [this, connection = connection_](const ErrorCode& error, std::size_t size) {
        if (connection != connection_) {
          return;
        }
        if (state_ != State::kIdle && error) {
          end(error == boost::asio::error::eof ? "it closed the connection" : error.message());
        } else if (state_ != State::kIdle) {
          unread_.insert(unread_.end(), block_.data(), block_.data() + size);
          attempt([this] { take_messages(); });
        }
        if (!error) {
          read();
        }
      });
}

void Session::take_messages() {
  ByteView stream = unread_;
  while (const std::optional<Message> message = take_message(stream)) {
    take(*message);
  }
  if (stream.size() < unread_.size()) {
    restart_hold_timer();
    unread_.erase(unread_.begin(), unread_.end() - std::ssize(stream));
  }
}

void Session::take(const Message& message) {
  if (message.type == MessageType::kNotification) {
    throw std::runtime_error(read_notification(message.body));
  }
  const auto expect = [&](bool expected, Fault fault) {
    if (!expected) {
      const auto type = static_cast<std::uint8_t>(message.type);
      throw ProtocolError(fault, fmt::format("a message of type {} came out of turn", type),
                          Bytes{type});
    }
  };
  if (state_ == State::kOpenSent) {
    expect(message.type == MessageType::kOpen, Fault::kUnexpectedInOpenSent);
    theirs_ = read_open(message.body, own_, settings_.peer_as);
    hold_time_ = std::chrono::seconds(std::min(own_.hold_time, theirs_.hold_time));
    state_ = State::kOpenConfirm;
    send_keepalive();
  } else if (state_ == State::kOpenConfirm) {
    expect(message.type == MessageType::kKeepalive, Fault::kUnexpectedInOpenConfirm);
    state_ = State::kEstablished;
    established_at_ = Clock::now();
    events_.established(theirs_);
  } else {
    expect(message.type != MessageType::kOpen, Fault::kUnexpectedInEstablished);
    if (message.type == MessageType::kUpdate) {
      events_.update(read_update(message.body));
    }
  }
}

void Session::send_keepalive() {
  send(keepalive_message());
  if (hold_time_ > 0s) {
    keepalive_.set(hold_time_ / kKeepalivesPerHoldTime);
  }
}

void Session::restart_hold_timer() {
  if (hold_time_ > 0s) {
    hold_.set(hold_time_);
  } else if (established()) {
    hold_.stop();
  }
}

void Session::time_out() {
  if (state_ == State::kConnecting) {
    socket_.close();
    throw std::runtime_error(settings_.md5_key.empty()
                                 ? "it does not answer; it may expect an MD5 key"
                                 : "it does not answer; it may have another MD5 key, or none");
  }
  throw ProtocolError(Fault::kHoldTimerExpired, "it has been silent for the hold time");
}

// So little is sent that the socket is full only if the peer has long stopped reading.
void Session::send(const Bytes& message) {
  ErrorCode error;
  boost::asio::write(socket_, boost::asio::buffer(message), error);
  check(error, "send");
}

// If it cannot be sent, the session ends all the same.
void Session::notify(Fault fault, ByteView data) {
  ErrorCode ignored;
  boost::asio::write(socket_, boost::asio::buffer(notification_message(fault, data)), ignored);
}

void Session::attempt(const std::function<void()>& step) {
  try {
    step();
  } catch (const ProtocolError& error) {
    notify(error.fault(), error.data());
    end(error.what());
  } catch (const std::runtime_error& error) {
    end(error.what());
  }
}

void Session::end(const std::string& cause) {
  if (established() && Clock::now() - established_at_ >= kLastingSession) {
    backoff_ = kFirstBackoff;
  }
  state_ = State::kIdle;
  hold_.stop();
  keepalive_.stop();
  ::shutdown(socket_.native_handle(), SHUT_WR);
  retry_.set(backoff_);
  backoff_ = std::min(2 * backoff_, kLongestBackoff);
  events_.ended(cause);
}

}  // namespace fluxo::connect::bgp
