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

void Installations::Books::update_census(const Feed& feed, const Evidence& evidence) {
  if (era != ledger.era() || !census.follow(feed, evidence)) {
    census = Census(evidence);
    era = ledger.era();
  }
}

// Each report brings the census up to date, so that a reader seldom has much to do.
void Installations::Books::count(const Report& report, const Feed& feed) {
  const Snapshot state = feed.state();
  const std::vector<Testimony> testimonies = ledger.testimonies();
  const Evidence evidence(*state, testimonies);
  update_census(feed, evidence);
  for (const Claim& claim : report.claims) {
    census.judge(claim.name, evidence);
  }
  for (const std::string& demand : report.forgotten) {
    census.judge(demand, evidence);
  }
}

Installations::Installations(Engine& engine)
    : engine_(&engine), books_{Ledger({.claims = kClaimsPerDemand * engine.limits().demands})} {}

void Installations::keep_time() {
  // Whoever has led meanwhile has had the reports that followed.
  const Standing standing = engine_->standing();
  if (std::exchange(books_.term, standing.term) != standing.term || !standing.leads) {
    books_.ledger.clear();
  }
  books_.ledger.advance(Clock::now());
  unused_ = books_.ledger.empty();
  if (!books_.ledger.knows_a_connector()) {
    books_.census = {};
  }
}

v1::ReportInstallationsResponse Installations::report(
    const v1::ReportInstallationsRequest& request) {
  engine_->require_lead();
  const Report report = report_of(request);
  const std::lock_guard turn(reporting_);
  std::unique_lock lock(mutex_);
  keep_time();
  Books books = books_;
  lock.unlock();
  v1::ReportInstallationsResponse response;
  response.set_needs_snapshot(!books.ledger.take(report));
  if (books.ledger.knows_a_connector()) {
    books.count(report, engine_->feed());
  }
  lock.lock();
  std::swap(books_, books);
  unused_ = books_.ledger.empty();
  lock.unlock();  // The old books are freed outside it.
  return response;
}

InstallationView Installations::view() {
  if (unused_) {
    return {engine_->feed().state()};
  }
  const std::lock_guard lock(mutex_);
  keep_time();
  InstallationView view{engine_->feed().state(), books_.ledger.testimonies()};
  if (!books_.ledger.knows_a_connector()) {
    return view;
  }
  books_.update_census(engine_->feed(), {*view.state, view.testimonies});
  view.entries = books_.census.entries();
  v1::InstallationSummary& summary = view.summary.emplace(books_.census.summary());
  for (v1::Connector& connector : books_.ledger.connectors()) {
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
  const std::vector<Testimony> testimonies = books_.ledger.testimonies();
  return books_.ledger.knows_a_connector() ? Evidence(state, testimonies).installation(demand)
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
