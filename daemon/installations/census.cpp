#include "daemon/installations/census.h"

namespace fluxo {

Census::Census(const Evidence& evidence)
    : lineage_(evidence.state().lineage), version_(evidence.state().version) {
  const State& state = evidence.state();
  const Demands& demands = state.network.demands();
  for (const DemandId id : state.routing.steered_demands()) {
    set(demands[id].name, evidence.verdict(id));
  }
  for (const Testimony& testimony : evidence.testimonies()) {
    testimony.claims.for_each([&](ClaimId, const Claim& claim) {
      if (!entries_.find(claim.name)) {
        judge(claim.name, evidence);
      }
    });
  }
}

bool Census::follow(const Feed& feed, const Evidence& evidence) {
  const State& state = evidence.state();
  while (version_ < state.version) {
    const std::shared_ptr<const Delta> delta = feed.after(lineage_, version_).delta;
    if (!delta) {
      return false;
    }
    for (const Transition::Entry& entry : delta->transition.entries) {
      judge(entry.demand, evidence);
    }
    for (const std::string& demand : delta->transition.removed) {
      judge(demand, evidence);
    }
    lineage_ = delta->lineage;
    version_ = delta->version;
  }
  return version_ == state.version && lineage_ == state.lineage;
}

void Census::judge(const std::string& demand, const Evidence& evidence) {
  const std::optional<DemandId> id = evidence.state().network.demands().find(demand);
  set(demand, id ? evidence.verdict(*id) : std::nullopt);
}

void Census::set(const std::string& demand, std::optional<Verdict> verdict) {
  if (const std::optional<EntryId> old = entries_.find(demand)) {
    if (entries_[*old].verdict == verdict) {
      return;
    }
    count(entries_[*old].verdict, false);
    entries_.erase(*old);
  }
  if (verdict) {
    count(*verdict, true);
    entries_.insert({demand, *verdict});
  }
}

void Census::count(Verdict verdict, bool added) {
  for (std::uint32_t* tally : {&by_state_.at(static_cast<std::size_t>(verdict.state)),
                               &by_cause_.at(static_cast<std::size_t>(verdict.cause))}) {
    *tally = added ? *tally + 1 : *tally - 1;
  }
}

v1::InstallationSummary Census::summary() const {
  v1::InstallationSummary summary;
  summary.set_planned(by_state_[v1::INSTALL_STATE_PLANNED]);
  summary.set_pending(by_state_[v1::INSTALL_STATE_PENDING]);
  summary.set_accepted(by_state_[v1::INSTALL_STATE_ACCEPTED]);
  summary.set_active(by_state_[v1::INSTALL_STATE_ACTIVE]);
  summary.set_refused(by_state_[v1::INSTALL_STATE_REFUSED]);
  for (std::size_t cause = v1::INSTALL_CAUSE_UNSPECIFIED + 1; cause < by_cause_.size(); ++cause) {
    if (by_cause_.at(cause) > 0) {
      v1::InstallCauseCount& entry = *summary.add_causes();
      entry.set_cause(static_cast<v1::InstallCause>(cause));
      entry.set_demands(by_cause_.at(cause));
    }
  }
  return summary;
}

}  // namespace fluxo
