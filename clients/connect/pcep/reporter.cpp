#include "clients/connect/pcep/reporter.h"

#include <random>

#include <fmt/core.h>

namespace fluxo::connect::pcep {
namespace {

// A daemon that has restarted is told everything again within a heartbeat.
constexpr std::chrono::seconds kHeartbeat{1};
constexpr double kLeaseSeconds = 15;
// Far below gRPC's limit on a message.
constexpr std::size_t kBytesPerReport = 500'000;

}  // namespace

Reporter::Reporter(const Host& host) : link_(host) {
  begin_series();
}

void Reporter::begin_series() {
  std::random_device source;
  series_ = fmt::format("{:08x}{:08x}", source(), source());
  sequence_ = 0;
  heartbeat_ = {};
  changed_.clear();
  for (const auto& [demand, entry] : entries_) {
    changed_.insert(demand);
  }
}

void Reporter::set(const std::string& source, std::vector<v1::Installation> installations) {
  std::set<std::string> demands;
  for (v1::Installation& installation : installations) {
    Entry& entry = entries_[installation.demand()];
    entry.source = source;
    if (std::string text = installation.SerializeAsString(); text != entry.installation) {
      entry.installation = std::move(text);
      changed_.insert(installation.demand());
    }
    demands.insert(std::move(*installation.mutable_demand()));
  }
  for (const std::string& demand : demands_by_source_[source]) {
    const auto entry = entries_.find(demand);
    // It may have another source by now.
    if (!demands.contains(demand) && entry != entries_.end() && entry->second.source == source) {
      entries_.erase(entry);
      changed_.insert(demand);
    }
  }
  demands_by_source_[source] = std::move(demands);
}

void Reporter::advance(const v1::Connector& connector, Clock::time_point now) {
  const bool due = behind() || now >= heartbeat_ || connector.SerializeAsString() != connector_;
  if (calling_ || now < not_before_ || !due) {
    return;
  }
  connector_ = connector.SerializeAsString();
  auto request = std::make_shared<v1::ReportInstallationsRequest>();
  (*request->mutable_connector() = connector).set_lease_seconds(kLeaseSeconds);
  request->set_series(series_);
  request->set_sequence(sequence_++);
  for (std::size_t bytes = 0; behind() && bytes < kBytesPerReport;) {
    std::string demand = std::move(changed_.extract(changed_.begin()).value());
    bytes += demand.size();
    if (const auto entry = entries_.find(demand); entry != entries_.end()) {
      request->add_installations()->ParseFromString(entry->second.installation);
      bytes += entry->second.installation.size();
    } else {
      request->add_forgotten_demands(std::move(demand));
    }
  }
  request->set_complete(!behind());
  calling_ = true;
  heartbeat_ = now + kHeartbeat;
  const auto lost = std::make_shared<bool>(true);
  link_.post(
      [request, lost](api::Client& daemon) {
        *lost = daemon.report_installations(std::move(*request)).needs_snapshot();
      },
      [this, lost](const std::exception_ptr& error) {
        calling_ = false;
        trouble_.note(error);
        if (error) {
          not_before_ = Clock::now() + kHeartbeat;
        }
        if (*lost) {
          begin_series();
        }
      });
}

}  // namespace fluxo::connect::pcep
