#include "clients/connect/pcep/session.h"

#include <boost/asio/write.hpp>
#include <spdlog/spdlog.h>

#include "clients/connect/pcep/protocol/decode.h"
#include "clients/connect/pcep/protocol/encode.h"

namespace fluxo::connect::pcep {
namespace {

using boost::system::error_code;

// The RFC's values.
constexpr std::chrono::seconds kOpenWait{60};
constexpr std::size_t kUnknownMessagesPerMinute = 5;
// It grows for a longer message.
constexpr std::size_t kInboxBytes = 4096;
// A router that has left so much unread no longer reads.
constexpr std::size_t kMostUnsentBytes = 1U << 20U;
// Closing a socket with unread bytes would reset it, and the router might not see the farewell.
constexpr std::chrono::seconds kLinger{2};

}  // namespace

Session::Session(Tcp::socket socket)
    : socket_(std::move(socket)), linger_(socket_.get_executor()), inbox_(kInboxBytes) {
  error_code ignored;
  std::ignore = socket_.set_option(Tcp::no_delay(true), ignored);
}

void Session::start(std::uint8_t number, Hooks hooks) {
  number_ = number;
  hooks_ = std::move(hooks);
  send(open_message(timers_, number_));
  read();
}

void Session::turn_away(const Bytes& message) {
  hooks_.on_end = [](const std::string&) {};
  end(message, "");
  read();
}

void Session::read() {
  const auto received = [this, self = shared_from_this()](error_code error, std::size_t size) {
    if (error) {
      end({}, error == boost::asio::error::eof ? "it closed the connection" : error.message());
      linger_.cancel();
      return;
    }
    filled_ += size;
    try {
      take_messages();
    } catch (const Malformed& malformed) {
      fail(fmt::format("it sent a malformed message: {}", malformed.what()));
    }
    filled_ = ended_ ? 0 : filled_;
    read();
  };
  socket_.async_read_some(boost::asio::buffer(inbox_) + filled_, received);
}

void Session::take_messages() {
  ByteView rest(inbox_.data(), filled_);
  std::optional<std::size_t> size;
  while (!ended_ && (size = message_size(rest)) && *size <= rest.size()) {
    heard_ = Clock::now();
    for (Statement& statement : decode(rest.first(*size))) {
      if (!ended_) {
        take(std::move(statement));
      }
    }
    rest = rest.subspan(*size);
  }
  std::memmove(inbox_.data(), rest.data(), rest.size());
  filled_ = rest.size();
  inbox_.resize(std::max(inbox_.size(), size.value_or(0)));
}

void Session::take_while_opening(const Statement& statement) {
  const auto* error = std::get_if<Error>(&statement);
  if (const auto* open = std::get_if<Open>(&statement); open != nullptr && !open_) {
    open_ = *open;
    send(keepalive_message());
  } else if (std::holds_alternative<Keepalive>(statement)) {
    acknowledged_ = true;
  } else if (error == nullptr) {
    fail("it sent another message before the session was open");
  } else if (error->code == kOtherTimersWanted && error->proposal &&
             !std::exchange(timers_changed_, true)) {
    timers_ = *error->proposal;
    send(open_message(timers_, number_));
  } else {
    end({}, fmt::format("it refused the session with PCEP error {}/{}", error->code.type,
                        error->code.value));
  }
  if (!ended_ && open_ && acknowledged_) {
    up_ = true;
    hooks_.on_up(*open_);
  }
}

void Session::take(Statement statement) {
  if (const auto* close = std::get_if<Close>(&statement)) {
    end({}, fmt::format("it closed the session, with reason {}", close->reason));
  } else if (!up_) {
    take_while_opening(statement);
  } else if (const auto* objection = std::get_if<Objection>(&statement)) {
    object(*objection);
  } else if (std::holds_alternative<Open>(statement)) {
    end(error_message({kSecondSession}), "it sent a second Open");
  } else if (std::holds_alternative<Report>(statement) && !open_->stateful) {
    end(error_message({kReportWithoutCapability}), "it reports paths, and had not said so");
  } else if (!std::holds_alternative<Keepalive>(statement)) {
    hooks_.on_statement(std::move(statement));
  }
}

void Session::object(const Objection& objection) {
  send(error_message(objection));
  if (objection.code != kUnknownMessage) {
    hooks_.on_statement(objection);
    return;
  }
  const Clock::time_point now = Clock::now();
  std::erase_if(unknown_, [&](auto time) { return time + std::chrono::minutes(1) < now; });
  unknown_.push_back(now);
  if (unknown_.size() >= kUnknownMessagesPerMinute) {
    end(close_message(CloseReason::kUnknownMessages), "it keeps sending unknown messages");
  }
}

void Session::fail(const std::string& cause) {
  end(up_ ? close_message(CloseReason::kMalformed) : error_message({kInvalidOpen}), cause);
}

void Session::tick(Clock::time_point now) {
  if (outbox_.size() > kMostUnsentBytes) {
    end({}, "it no longer reads");
  } else if (!up_) {
    if (now > started_ + kOpenWait) {
      end(error_message({open_ ? kNoKeepaliveInTime : kNoOpenInTime}), "it never opened a session");
    }
  } else if (const Timers& its = open_->timers;
             its.keepalive != 0 && its.dead != 0 && now > heard_ + std::chrono::seconds(its.dead)) {
    end(close_message(CloseReason::kDeadTimer), fmt::format("it was silent for {} s", its.dead));
  } else if (timers_.keepalive != 0 && now >= said_ + std::chrono::seconds(timers_.keepalive - 1)) {
    // A second early, since the next tick may be that far off.
    send(keepalive_message());
  }
}

// What does not fit is dropped, and the next tick ends the session.
void Session::send(const Bytes& message) {
  if (!ended_ && outbox_.size() <= kMostUnsentBytes) {
    said_ = Clock::now();
    outbox_.insert(outbox_.end(), message.begin(), message.end());
    write();
  }
}

void Session::write() {
  if (!writing_.empty()) {
    return;
  }
  if (outbox_.empty()) {
    if (error_code ignored; ended_) {
      std::ignore = socket_.shutdown(Tcp::socket::shutdown_send, ignored);
    }
    return;
  }
  writing_ = std::exchange(outbox_, {});
  boost::asio::async_write(socket_, boost::asio::buffer(writing_),
                           [this, self = shared_from_this()](error_code error, std::size_t) {
                             if (error) {
                               end({}, error.message());
                               return;
                             }
                             writing_.clear();
                             write();
                           });
}

void Session::end(const Bytes& farewell, const std::string& cause) {
  if (ended_) {
    return;
  }
  const std::shared_ptr<Session> self = shared_from_this();
  outbox_.insert(outbox_.end(), farewell.begin(), farewell.end());
  ended_ = true;
  write();
  linger_.expires_after(kLinger);
  linger_.async_wait([self](error_code) {
    error_code ignored;
    std::ignore = self->socket_.close(ignored);
  });
  hooks_.on_end(cause);
}

void Session::abandon() {
  if (error_code ignored; up_ && !ended_ && writing_.empty()) {
    std::ignore = socket_.non_blocking(true, ignored);
    socket_.write_some(boost::asio::buffer(close_message(CloseReason::kUnexplained)), ignored);
  }
}

}  // namespace fluxo::connect::pcep
