#include "daemon/store/postgres_lease.h"

#include <spdlog/spdlog.h>

#include "daemon/state/state.h"

namespace fluxo {
namespace {

// How often a standby looks for new records, and for a lease that has run out.
constexpr std::chrono::milliseconds kLookInterval{50};
constexpr std::chrono::milliseconds kPauseWhileUnreachable{250};
// The leader renews its lease so often in the lease's time.
constexpr double kRenewals = 6;
// A daemon that is further behind, in seconds, leaves the lease to others until it has caught up.
constexpr double kMostLagToLead = 1;

}  // namespace

PostgresLease::PostgresLease(const std::string& uri, double seconds)
    : seconds_(seconds), holder_(new_lineage()), session_(uri, seconds) {}

PostgresLease::~PostgresLease() {
  leave();
}

Standing PostgresLease::standing() const {
  const std::lock_guard lock(mutex_);
  const bool leads = reachable_ && Clock::now() < own_until_;
  const bool led = reachable_ && !vacant_ && (leads || term_ != own_term_);
  return {.leads = leads,
          .reachable = reachable_,
          .term = term_,
          .leader = led ? leader_ : "",
          .lag_seconds = leads ? 0 : seconds_since(whole_at_),
          .lag_records = static_cast<std::uint64_t>(std::max<std::int64_t>(head_ - position_, 0)),
          .behind = head_ != position_ || term_ != position_term_ || unfit_};
}

std::uint64_t PostgresLease::own_term() const {
  const std::lock_guard lock(mutex_);
  return own_term_;
}

void PostgresLease::note_progress(std::int64_t position, std::uint64_t term,
                                  Clock::time_point time) {
  const std::lock_guard lock(mutex_);
  head_ = position_ = position;
  position_term_ = term;
  whole_at_ = std::max(whole_at_, time);
  unfit_ = false;
  if (term > term_) {
    term_ = term;
    leader_.clear();
    own_until_ = {};
    deposed_.notify_all();
  }
}

void PostgresLease::note_failed_read() {
  const std::lock_guard lock(mutex_);
  unfit_ = true;
  own_until_ = {};
}

void PostgresLease::join(const std::string& address, const std::function<void()>& on_news) {
  address_ = address;
  take_turn();
  thread_ = std::jthread([this, on_news](const std::stop_token& stop) {
    while (pause(stop)) {
      take_turn();
      on_news();
    }
  });
}

bool PostgresLease::pause(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  const bool leads = reachable_ && Clock::now() < own_until_;
  const Clock::duration usual = reachable_ ? kLookInterval : kPauseWhileUnreachable;
  deposed_.wait_for(lock, stop, leads ? duration_of(seconds_ / kRenewals) : usual,
                    [&] { return leads && term_ != own_term_; });
  return !stop.stop_requested();
}

void PostgresLease::leave() {
  thread_ = {};
  std::unique_lock lock(mutex_);
  const bool leads = Clock::now() < std::exchange(own_until_, {});
  lock.unlock();
  try {
    if (leads) {
      session_.run(fmt::format(
          "UPDATE fluxo_head SET holder = '', lease_ends = '-infinity' WHERE holder = '{}'",
          holder_));
    }
  } catch (const std::exception& error) {
    spdlog::warn("the lease must run out by itself: {}", error.what());
  }
}

void PostgresLease::take_turn() {
  std::string trouble;
  try {
    std::unique_lock lock(mutex_);
    const std::uint64_t own = !unfit_ && own_term_ == term_ ? own_term_ : 0;
    lock.unlock();
    if (own == 0 || !hold("term", fmt::format("term = {} AND holder = '{}'", own, holder_))) {
      look();
    }
  } catch (const std::exception& error) {
    trouble = error.what();
  }
  const std::lock_guard lock(mutex_);
  if (std::exchange(reachable_, trouble.empty()) && !reachable_) {
    spdlog::error("{}", trouble);
  }
}

void PostgresLease::look() {
  const Clock::time_point start = Clock::now();
  const PostgresSession::Rows row = session_.run(
      "SELECT term, head, leader, (lease_ends < clock_timestamp())::int FROM fluxo_head");
  std::unique_lock lock(mutex_);
  own_until_ = {};
  term_ = static_cast<std::uint64_t>(row.number(0, 0));
  head_ = row.number(0, 1);
  leader_ = row.text(0, 2);
  vacant_ = row.number(0, 3) == 1;
  if (head_ == position_ && term_ == position_term_ && !unfit_) {
    whole_at_ = std::max(whole_at_, start);
  }
  const bool runs = vacant_ && !unfit_ && seconds_since(whole_at_) < kMostLagToLead;
  lock.unlock();
  if (runs) {
    hold("term + 1", "lease_ends < clock_timestamp()");
  }
}

bool PostgresLease::hold(const std::string& new_term, const std::string& condition) {
  const Clock::time_point start = Clock::now();
  const PostgresSession::Rows row = session_.run(fmt::format(
      "UPDATE fluxo_head SET term = {}, holder = '{}', leader = convert_from({}, 'UTF8'), "
      "lease_ends = clock_timestamp() + interval '{} seconds' WHERE {} RETURNING term, head",
      new_term, holder_, PostgresSession::literal(address_), seconds_, condition));
  if (row.size() == 0) {
    return false;
  }
  const std::lock_guard lock(mutex_);
  own_term_ = term_ = static_cast<std::uint64_t>(row.number(0, 0));
  head_ = row.number(0, 1);
  leader_ = address_;
  vacant_ = false;
  own_until_ = start + duration_of(seconds_);
  if (head_ == position_) {
    whole_at_ = std::max(whole_at_, start);
  }
  return true;
}

}  // namespace fluxo
