#include "daemon/installations/installations.h"

#include <algorithm>
#include <set>

namespace fluxo {
namespace {

// A connector may still speak of demands that are gone, beside those that have replaced them.
constexpr std::size_t kClaimsPerDemand = 2;

}  // namespace

v1::Installation InstallationView::installation(const Census::Entry& entry) const {
  const DemandId demand = state->network.demands().find(entry.name).value();
  return Evidence(*state, testimonies).installation(demand).value();
}

Installations::Installations(Engine& engine)
    : engine_(&engine), ledger_({.claims = kClaimsPerDemand * engine.limits().demands}) {}

// Whoever has led meanwhile has had the reports that followed.
void Installations::keep_time() {
  const Standing standing = engine_->standing();
  if (std::exchange(term_, standing.term) != standing.term || !standing.leads) {
    ledger_.clear();
  }
  ledger_.advance(Clock::now());
  unused_ = ledger_.empty();
  if (!ledger_.knows_a_connector()) {
    census_ = {};
  }
}

void Installations::update_census(const Evidence& evidence) {
  if (era_ != ledger_.era() || !census_.follow(engine_->feed(), evidence)) {
    census_ = Census(evidence);
    era_ = ledger_.era();
  }
}

v1::ReportInstallationsResponse Installations::report(
    const v1::ReportInstallationsRequest& request) {
  engine_->require_lead();
  const Report report = report_of(request);
  const std::lock_guard lock(mutex_);
  keep_time();
  v1::ReportInstallationsResponse response;
  response.set_needs_snapshot(!ledger_.take(report));
  unused_ = ledger_.empty();
  if (!ledger_.knows_a_connector()) {
    return response;
  }
  // Each report brings the census up to date, so that a reader seldom has much to do.
  const Snapshot state = engine_->feed().state();
  const std::vector<Testimony> testimonies = ledger_.testimonies();
  const Evidence evidence(*state, testimonies);
  update_census(evidence);
  for (const Claim& claim : report.claims) {
    census_.judge(claim.name, evidence);
  }
  for (const std::string& demand : report.forgotten) {
    census_.judge(demand, evidence);
  }
  return response;
}

InstallationView Installations::view() {
  if (unused_) {
    return {engine_->feed().state()};
  }
  const std::lock_guard lock(mutex_);
  keep_time();
  InstallationView view{engine_->feed().state(), ledger_.testimonies()};
  if (!ledger_.knows_a_connector()) {
    return view;
  }
  update_census({*view.state, view.testimonies});
  view.entries = census_.entries();
  v1::InstallationSummary& summary = view.summary.emplace(census_.summary());
  for (v1::Connector& connector : ledger_.connectors()) {
    *summary.add_connectors() = std::move(connector);
  }
  return view;
}

std::optional<v1::Installation> Installations::installation(const State& state, DemandId demand) {
  if (unused_) {
    return std::nullopt;
  }
  const std::lock_guard lock(mutex_);
  keep_time();
  const std::vector<Testimony> testimonies = ledger_.testimonies();
  return ledger_.knows_a_connector() ? Evidence(state, testimonies).installation(demand)
                                     : std::nullopt;
}

wire::Parts<v1::GetInstallationsResponse> Installations::answer(
    const v1::GetInstallationsRequest& request) {
  std::set<v1::InstallState> wanted;
  for (const int state : request.states()) {
    wanted.insert(checked_state("an item of states", state));
  }
  engine_->require_lead();
  const auto now = std::make_shared<const InstallationView>(view());
  v1::GetInstallationsResponse head;
  head.set_revision(now->state->revision);
  head.set_version(now->state->version);
  if (const auto& summary = now->summary) {
    *head.mutable_summary() = *summary;
  }
  wire::Parts parts(std::move(head));
  const auto add = [now, wanted](std::size_t slot, v1::GetInstallationsResponse& part) {
    const Census::Entry& entry = now->entries[id_at<Census::EntryId>(slot)];
    const bool listed =
        !entry.name.empty() && (wanted.empty() || wanted.contains(entry.verdict.state));
    return listed ? (*part.add_installations() = now->installation(entry)).ByteSizeLong() : 0;
  };
  parts.add_section(now->entries.slot_count(), add);
  return parts;
}

}  // namespace fluxo
