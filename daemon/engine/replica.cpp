#include "daemon/engine/replica.h"

#include <algorithm>

#include <spdlog/spdlog.h>

namespace fluxo {
namespace {

constexpr std::chrono::milliseconds kPauseAfterFailedRead{500};

std::string role_text(const Standing& standing) {
  if (standing.leads) {
    return fmt::format("this daemon leads, in term {}", standing.term);
  }
  if (!standing.reachable) {
    return "this daemon cannot reach its database, and only serves the last routing";
  }
  return standing.leader.empty() ? "this daemon is a standby, and no leader is known"
                                 : "this daemon is a standby; the leader is " + standing.leader;
}

// A checkpoint reads like a new network, but the leader also writes one to compact the store. Only
// the history tells which it is. False if that lacks one of the writes.
bool only_edited(const History& history, const State& before, const State& after) {
  const auto edits = std::ranges::count_if(history.entries(), [&](const auto& entry) {
    return entry->revision > before.revision && entry->call != "ReplaceNetwork" &&
           entry->call != "RestoreBackup";
  });
  return before.revision + static_cast<std::uint64_t>(edits) == after.revision;
}

}  // namespace

Standing Replica::standing() const {
  Standing standing = store_->log().standing();
  if (standing.leads && standing.term != ready_term_) {
    standing.leads = false;
    standing.leader.clear();
  }
  return standing;
}

void Replica::require_lead() const {
  if (const Standing now = standing(); !now.leads) {
    throw Unavailable(role_text(now));
  }
}

const std::string& Replica::lineage() {
  if (lineage_.empty()) {
    lineage_ = new_lineage();
  }
  return lineage_;
}

bool Replica::keep_up() {
  // Taken before the read: a term that was won by then has no earlier writes left to come.
  const Standing before = store_->log().standing();
  const bool elected = before.leads && before.term != ready_term_;
  if (before.reachable && (elected || before.behind) && Clock::now() >= next_try_) {
    try {
      read();
      ready_term_ = elected ? before.term : ready_term_.load();
      trouble_.clear();
    } catch (const std::exception& error) {
      // A damaged store is read from its checkpoint each time.
      next_try_ = Clock::now() + kPauseAfterFailedRead;
      if (std::exchange(trouble_, error.what()) != trouble_) {
        spdlog::error("cannot follow the store: {}", trouble_);
      }
    }
  }
  const std::string role = role_text(standing());
  if (std::exchange(role_, role) == role) {
    return elected;
  }
  spdlog::info("{}", role);
  return true;
}

void Replica::read() {
  store_->follow(*feed_->state(), [this](const State& state, const Difference& difference) {
    publish(state, difference);
  });
}

void Replica::publish(const State& state, const Difference& difference) {
  // A database that has gone back in time hands out its version numbers again.
  lineage_.clear();
  const Snapshot before = feed_->state();
  auto after = std::make_shared<State>(state);
  after->moves = before->moves;
  after->restarts = before->restarts + 1;
  std::shared_ptr<const Delta> delta;
  if (state.version == before->version + 1) {
    const bool compacted = difference.replaced && only_edited(store_->history(), *before, state);
    delta = std::make_shared<const Delta>(compacted ? delta_to_checkpoint(*before, state)
                                                    : delta_between(*before, state, difference));
  }
  feed_->publish(after, delta);
}

}  // namespace fluxo
