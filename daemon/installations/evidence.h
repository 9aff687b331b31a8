#pragma once

#include <optional>
#include <string>
#include <vector>

#include "daemon/installations/ledger.h"
#include "daemon/state/state.h"

namespace fluxo {

// How far a demand has come.
struct Verdict {
  v1::InstallState state = v1::INSTALL_STATE_PLANNED;
  v1::InstallCause cause = v1::INSTALL_CAUSE_UNSPECIFIED;

  bool operator==(const Verdict&) const = default;
};

// A routing beside what the live connectors say. A claim counts only if it is about the list that
// the routing has, and of several the one that has come furthest. It borrows both.
class Evidence {
 public:
  Evidence(const State& state, const std::vector<Testimony>& testimonies)
      : state_(&state), testimonies_(&testimonies) {}

  const State& state() const { return *state_; }
  const std::vector<Testimony>& testimonies() const { return *testimonies_; }

  // Both are absent for a demand that needs no policy, has none, and has no claim that counts. They
  // require that the demand exists.
  std::optional<Verdict> verdict(DemandId demand) const;
  std::optional<v1::Installation> installation(DemandId demand) const;

 private:
  // Both are null if no claim counts.
  struct Witness {
    const Testimony* testimony = nullptr;
    const Claim* claim = nullptr;
  };

  PathView list_of(DemandId demand) const;
  bool may_have_policy(DemandId demand) const;
  Witness best_witness(DemandId demand) const;
  std::optional<Verdict> verdict_by(const Witness& witness, DemandId demand) const;

  const State* state_;
  const std::vector<Testimony>* testimonies_;
};

}  // namespace fluxo
