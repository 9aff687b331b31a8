#include "daemon/installations/ledger.h"

#include <algorithm>

#include <spdlog/spdlog.h>

#include "solver/model/input_error.h"

namespace fluxo {
namespace {

// A silent connector may only have been renamed. It is forgotten once another has been live for so
// long beside its silence, which leaves an alert the time to reach somebody.
constexpr std::chrono::hours kSuccession{1};
// With no successor, it has most likely been retired.
constexpr std::chrono::hours kLongestSilence{24};

}  // namespace

// A call whose answer was lost may come twice.
bool Ledger::Series::goes_on_with(const Report& report) const {
  return id == report.series && (report.sequence == sequence + 1 || report.sequence == sequence);
}

void Ledger::Series::add(const Report& report, Clock::time_point now) {
  sequence = report.sequence;
  connector = report.connector;
  heard = now;
  for (const std::string& demand : report.forgotten) {
    if (const std::optional<ClaimId> old = claims.find(demand)) {
      bytes -= claims[*old].bytes();
      claims.erase(*old);
    }
  }
  for (const Claim& claim : report.claims) {
    bytes += claim.bytes();
    if (const std::optional<ClaimId> old = claims.find(claim.name)) {
      bytes -= claims[*old].bytes();
      claims.erase(*old);  // An assignment would keep the memory of a longer text.
    }
    claims.insert(claim);
  }
}

void Ledger::advance(Clock::time_point now) {
  now_ = now;
  std::erase_if(snapshots_, [&](const auto& entry) { return now > entry.second.expiry(); });
  for (auto& [name, account] : accounts_) {
    if (account.live_since && now > account.series.expiry()) {
      spdlog::warn("connector {} has not reported within its lease of {} s", quote(name),
                   account.series.connector.lease_seconds());
      account = {{.connector = account.series.connector, .heard = account.series.heard}};
      ++era_;
    }
  }
  std::erase_if(accounts_, [&](const auto& entry) { return long_gone(entry.second); });
}

bool Ledger::long_gone(const Account& account) const {
  const Clock::time_point expiry = account.series.expiry();
  const auto succeeds = [&](const auto& entry) {
    const std::optional<Clock::time_point>& since = entry.second.live_since;
    return since && now_ - std::max(*since, expiry) >= kSuccession;
  };
  return !account.live_since &&
         (now_ - expiry >= kLongestSilence || std::ranges::any_of(accounts_, succeeds));
}

bool Ledger::take(const Report& report) {
  const std::string& name = report.connector.name();
  if (report.sequence == 0) {
    take_snapshot_part({.id = report.series}, report);
    return true;
  }
  if (const auto open = snapshots_.find(name);
      open != snapshots_.end() && open->second.goes_on_with(report)) {
    take_snapshot_part(open->second, report);
    return true;
  }
  const auto known = accounts_.find(name);
  if (known == accounts_.end() || !known->second.series.goes_on_with(report)) {
    return false;
  }
  Series series = known->second.series;
  series.add(report, now_);
  check_size(series);
  known->second.series = std::move(series);
  return true;
}

void Ledger::take_snapshot_part(Series series, const Report& report) {
  const std::string& name = report.connector.name();
  series.add(report, now_);
  check_size(series);
  make_room_for(name);
  if (!report.complete) {
    snapshots_.insert_or_assign(name, std::move(series));
    return;
  }
  snapshots_.erase(name);
  Account& account = accounts_[name];
  if (!account.live_since) {
    spdlog::info("connector {} reports on {} demands", quote(name), series.claims.size());
    account.live_since = now_;
  }
  account.series = std::move(series);
  ++era_;
}

// What its own connector has said before does not count, since the series is to replace that.
void Ledger::check_size(const Series& series) const {
  if (series.claims.size() > limits_.claims) {
    throw InputError(fmt::format("a connector may report on at most {} demands (twice "
                                 "--max-demands)",
                                 limits_.claims),
                     InputError::Kind::kOverLimit);
  }
  std::size_t bytes = series.bytes;
  for (const auto& [name, account] : accounts_) {
    bytes += name == series.connector.name() ? 0 : account.series.bytes;
  }
  for (const auto& [name, snapshot] : snapshots_) {
    bytes += name == series.connector.name() ? 0 : snapshot.bytes;
  }
  if (bytes > limits_.bytes) {
    throw InputError(
        fmt::format("the connectors' reports would take more than {} MiB", limits_.bytes >> 20U),
        InputError::Kind::kOverLimit);
  }
}

// The connector that has been silent for longest gives way.
void Ledger::make_room_for(const std::string& connector) {
  const auto newcomers = static_cast<std::size_t>(std::ranges::count_if(
      snapshots_, [&](const auto& entry) { return !accounts_.contains(entry.first); }));
  if (accounts_.contains(connector) || snapshots_.contains(connector) ||
      accounts_.size() + newcomers < limits_.connectors) {
    return;
  }
  const auto in_use = [&](const auto& entry) {
    return entry.second.live_since || snapshots_.contains(entry.first);
  };
  const auto oldest = std::ranges::min_element(accounts_, {}, [&](const auto& entry) {
    return std::pair(in_use(entry), entry.second.series.heard);
  });
  if (oldest == accounts_.end() || in_use(*oldest)) {
    throw InputError(fmt::format("{} other connectors are reporting already", limits_.connectors),
                     InputError::Kind::kOverLimit);
  }
  accounts_.erase(oldest);
}

void Ledger::clear() {
  accounts_.clear();
  snapshots_.clear();
  ++era_;
}

std::vector<Testimony> Ledger::testimonies() const {
  std::vector<Testimony> result;
  for (const auto& [name, account] : accounts_) {
    if (account.live_since) {
      result.push_back({name, account.series.claims});
    }
  }
  return result;
}

std::vector<v1::Connector> Ledger::connectors() const {
  std::vector<v1::Connector> result;
  for (const auto& [name, account] : accounts_) {
    v1::Connector& connector = result.emplace_back(account.series.connector);
    connector.set_silent_seconds(
        std::chrono::duration<double>(now_ - account.series.heard).count());
    if (!account.live_since) {
      connector.clear_sessions();
      connector.clear_kept_policies();
    }
  }
  return result;
}

}  // namespace fluxo
