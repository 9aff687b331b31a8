#include "clients/connect/bgp_ls/peer.h"

#include <sstream>

#include <spdlog/spdlog.h>

namespace fluxo::connect::bgp {
namespace {

// A pause is less likely to be the table's end if the peer has promised to mark that. But its
// promise may not cover this family.
constexpr int kQuietTimesForEndOfRib = 6;
// A session logs so many different discards. The metrics count all.
constexpr std::size_t kMostDiscardsTold = 20;

}  // namespace

Peer::Peer(boost::asio::io_context& loop, const Tcp::endpoint& address,
           const PeerSettings& settings, Table& table, std::size_t number,
           std::function<void()> changed)
    : name_((std::ostringstream() << address).str()),
      quiet_time_(settings.quiet_time),
      restart_time_(settings.restart_time),
      table_(&table),
      number_(number),
      changed_(std::move(changed)),
      trouble_("the session with " + name_),
      quiet_(loop, [this] { complete("it has stopped growing"); }),
      restart_(loop, [this] { drop_stale(); }),
      session_(loop, address, settings.session,
               {.established = [this](const Open& theirs) { begin(theirs); },
                .update = [this](const Update& update) { take(update); },
                .ended = [this](const std::string& cause) { lose(cause); }}) {}

std::string Peer::why_incomplete() const {
  if (!established()) {
    return trouble_.text().value_or(fmt::format("there is no session with {} yet", name_));
  }
  return fmt::format("the table of {} {}", name_,
                     table_->links(number_) == 0 ? "has no links" : "is not complete yet");
}

void Peer::begin(const Open& theirs) {
  ++counts_.sessions;
  awaits_end_of_rib_ = theirs.promises_end_of_rib;
  largest_size_ = 0;
  told_.clear();
  trouble_.clear();
  spdlog::info("the session with {} in AS {} is established", name_, theirs.as);
}

void Peer::take(const Update& update) {
  ++counts_.updates;
  tell_of_discards(update);
  const bool was_complete = table_->is_complete(number_);
  if (table_->apply(number_, update)) {
    changed_();
  }
  if (table_->is_complete(number_)) {
    return;
  }
  if (was_complete) {
    spdlog::warn("{} has withdrawn every link, which is taken for the loss of its source", name_);
    restart_.stop();
  }
  awaits_end_of_rib_ = awaits_end_of_rib_ && !update.end_of_rib;
  if (table_->links(number_) == 0) {
    // A peer that has just started marks the end of an empty table, and not of the one that
    // follows.
    largest_size_ = 0;
    quiet_.stop();
  } else if (update.end_of_rib) {
    complete("it has sent End-of-RIB");
  } else if (table_->size(number_) > largest_size_) {
    // Routes that come and go set no new record, and so cannot put this off for ever.
    largest_size_ = table_->size(number_);
    quiet_.set(quiet_time_ * (awaits_end_of_rib_ ? kQuietTimesForEndOfRib : 1));
  }
}

void Peer::tell_of_discards(const Update& update) {
  const auto tell = [&](const std::string& text) {
    if (told_.size() < kMostDiscardsTold && told_.insert(text).second) {
      spdlog::warn("{} sent {}", name_, text);
    }
  };
  for (const std::string& cause : update.bad_nlris) {
    ++counts_.discarded_nlris;
    tell("a malformed route, which is discarded: " + cause);
  }
  if (update.bad_attribute) {
    ++counts_.discarded_attributes;
    tell("a malformed attribute, whose routes keep their last values: " + *update.bad_attribute);
  }
}

void Peer::complete(std::string_view how) {
  awaits_end_of_rib_ = false;
  quiet_.stop();
  table_->complete(number_);
  spdlog::info("the table of {} is complete, since {}: {} routes, of which {} are links", name_,
               how, table_->size(number_), table_->links(number_));
  restart_.set(restart_time_);
  changed_();
}

void Peer::drop_stale() {
  if (table_->stale(number_) > 0) {
    spdlog::info("{} routes that {} has not sent again are dropped", table_->stale(number_), name_);
    table_->drop_stale(number_);
    changed_();
  }
}

void Peer::lose(const std::string& cause) {
  trouble_.set(cause);
  quiet_.stop();
  restart_.stop();
  const bool counted = table_->is_complete(number_);
  table_->lose(number_);
  if (counted) {
    changed_();
  }
}

}  // namespace fluxo::connect::bgp
