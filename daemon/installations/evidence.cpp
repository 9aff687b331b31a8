#include "daemon/installations/evidence.h"

#include <algorithm>
#include <array>

#include "proto/wire/routing.h"

namespace fluxo {
namespace {

// A connector that does not serve the demand's router still reports on it, with NO_SESSION.
auto progress_of(const Claim& claim) {
  constexpr std::array kRising{v1::INSTALL_STATE_PLANNED, v1::INSTALL_STATE_REFUSED,
                               v1::INSTALL_STATE_PENDING, v1::INSTALL_STATE_ACCEPTED,
                               v1::INSTALL_STATE_ACTIVE};
  return std::tuple(std::ranges::find(kRising, claim.state) - kRising.begin(),
                    claim.cause != v1::INSTALL_CAUSE_NO_SESSION,
                    claim.cause != v1::INSTALL_CAUSE_NOT_INSTALLING);
}

}  // namespace

// As in a Route message, where a split has its lists in its parts.
PathView Evidence::list_of(DemandId demand) const {
  const Installed& installed = state_->routing[demand].installed;
  return installed.split() ? PathView() : installed.segments();
}

// By a claim about any list. The router has that policy until its connector says otherwise.
bool Evidence::may_have_policy(DemandId demand) const {
  return std::ranges::any_of(*testimonies_, [&](const Testimony& testimony) {
    const std::optional<ClaimId> id = testimony.claims.find(state_->network.demands()[demand].name);
    return id && testimony.claims[*id].state != v1::INSTALL_STATE_PLANNED;
  });
}

Evidence::Witness Evidence::best_witness(DemandId demand) const {
  const std::string list = list_key(state_->network, list_of(demand));
  Witness best;
  for (const Testimony& testimony : *testimonies_) {
    const std::optional<ClaimId> id = testimony.claims.find(state_->network.demands()[demand].name);
    if (!id) {
      continue;
    }
    const Claim& claim = testimony.claims[*id];
    if (claim.list == list &&
        (best.claim == nullptr || progress_of(claim) > progress_of(*best.claim))) {
      best = {&testimony, &claim};
    }
  }
  return best;
}

std::optional<Verdict> Evidence::verdict_by(const Witness& witness, DemandId demand) const {
  if (witness.claim != nullptr) {
    return Verdict{witness.claim->state, witness.claim->cause};
  }
  if (!state_->routing[demand].installed.steered() && !may_have_policy(demand)) {
    return std::nullopt;
  }
  return Verdict{.cause = testimonies_->empty() ? v1::INSTALL_CAUSE_NO_CONNECTOR
                                                : v1::INSTALL_CAUSE_UNSPECIFIED};
}

std::optional<Verdict> Evidence::verdict(DemandId demand) const {
  return verdict_by(best_witness(demand), demand);
}

std::optional<v1::Installation> Evidence::installation(DemandId demand) const {
  const Witness witness = best_witness(demand);
  const std::optional<Verdict> found = verdict_by(witness, demand);
  if (!found) {
    return std::nullopt;
  }
  v1::Installation message;
  if (witness.claim != nullptr) {
    message.ParseFromString(witness.claim->rest);
    message.set_connector(witness.testimony->connector);
  }
  const Network& network = state_->network;
  message.set_demand(network.demands()[demand].name);
  message.set_state(found->state);
  message.set_cause(found->cause);
  wire::to_wire(network.nodes(), network.arcs(), list_of(demand), *message.mutable_segments());
  return message;
}

}  // namespace fluxo
