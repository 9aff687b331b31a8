#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>

#include "daemon/store/log.h"
#include "daemon/store/postgres_session.h"
#include "solver/run/deadline.h"

namespace fluxo {

// One daemon's part in electing a leader. The lease is a row that runs out by the database's clock.
// It decides only who tries to write: whether a write commits is decided by the term, in its
// transaction. Safe for any thread.
class PostgresLease {
 public:
  PostgresLease(const std::string& uri, double seconds);
  ~PostgresLease();
  PostgresLease(const PostgresLease&) = delete;
  PostgresLease& operator=(const PostgresLease&) = delete;

  // As in Log.
  Standing standing() const;
  void join(const std::string& address, const std::function<void()>& on_news);
  void leave();

  // Tells apart two daemons that a restored database has given the same term.
  const std::string& holder() const { return holder_; }
  // The last that it has won, or 0.
  std::uint64_t own_term() const;

  // The daemon has the log up to `position`, which was its end, in this term, at that time.
  void note_progress(std::int64_t position, std::uint64_t term, Clock::time_point time);
  // It then leaves the lease to others, until it makes progress again.
  void note_failed_read();

 private:
  // False once it is to stop.
  bool pause(const std::stop_token& stop);
  void take_turn();
  void look();
  // Whether the row was as the condition asks.
  bool hold(const std::string& new_term, const std::string& condition);

  double seconds_;
  std::string holder_;
  std::string address_;
  PostgresSession session_;

  mutable std::mutex mutex_;
  std::condition_variable_any deposed_;
  bool reachable_ = true;
  bool unfit_ = false;
  // The row, when it was last seen.
  std::uint64_t term_ = 0;
  std::int64_t head_ = 0;
  std::string leader_;
  bool vacant_ = false;
  std::uint64_t own_term_ = 0;
  // Never later than the database takes it to be.
  Clock::time_point own_until_;
  std::int64_t position_ = 0;
  std::uint64_t position_term_ = 0;
  Clock::time_point whole_at_ = Clock::now();

  std::jthread thread_;
};

}  // namespace fluxo
