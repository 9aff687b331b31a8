#include "clients/connect/pcep/installations.h"

#include <fmt/core.h>

#include "solver/model/input_error.h"

namespace fluxo::connect::pcep {
namespace {

void set_state(v1::Installation& installation, v1::InstallState state,
               const Hindrance& hindrance = {}) {
  // A refusal may list 255 labels, and is then plain ASCII.
  constexpr std::size_t kLongestDetail = 1024;
  installation.set_state(state);
  installation.set_cause(hindrance.cause);
  installation.set_detail(hindrance.detail.substr(0, kLongestDetail));
}

// Returns false if there is nothing to say: the demand needs no policy, and has none.
bool set_progress(v1::Installation& installation, const Placement& placement,
                  const Router::Path* path, bool installs) {
  const Report* report = path != nullptr && path->report ? &*path->report : nullptr;
  const bool pending = path != nullptr && path->pending();
  const bool gone = report == nullptr || (report->labels.empty() && !key_in_name(placement.policy));
  if (path != nullptr && path->refusal) {
    set_state(installation, v1::INSTALL_STATE_REFUSED, hindrance_of(*path->refusal));
  } else if (placement.hindrance) {
    set_state(installation, v1::INSTALL_STATE_PLANNED, *placement.hindrance);
  } else if (pending) {
    set_state(installation, v1::INSTALL_STATE_PENDING);
  } else if (placement.labels.empty() && gone) {
    return false;
  } else if (report != nullptr && !placement.labels.empty() && report->labels == placement.labels) {
    set_state(installation, report->up ? v1::INSTALL_STATE_ACTIVE : v1::INSTALL_STATE_ACCEPTED);
  } else if (!installs) {
    set_state(installation, v1::INSTALL_STATE_PLANNED,
              {v1::INSTALL_CAUSE_NOT_INSTALLING, "the connector runs without --install"});
  } else {
    set_state(installation, v1::INSTALL_STATE_PLANNED);
  }
  if (report != nullptr) {
    installation.mutable_reported_labels()->Assign(report->labels.begin(), report->labels.end());
  }
  return true;
}

const Router::Path* path_named(const Router* router, const std::string& name) {
  if (router == nullptr) {
    return nullptr;
  }
  const auto found = router->paths().find(name);
  return found == router->paths().end() ? nullptr : &found->second;
}

}  // namespace

Hindrance hindrance_of(const Refusal& refusal) {
  switch (refusal.kind) {
    case Refusal::Kind::kError:
      return {v1::INSTALL_CAUSE_ROUTER_ERROR, "the router refuses: " + refusal.detail};
    case Refusal::Kind::kOtherLabels:
      return {v1::INSTALL_CAUSE_OTHER_LABELS,
              fmt::format("the router reports the labels [{}] instead", refusal.detail)};
    case Refusal::Kind::kOtherPolicy:
      return {v1::INSTALL_CAUSE_SHARED_COLOR,
              fmt::format("the router's own policy {} has that colour to that target",
                          quote(refusal.detail))};
    case Refusal::Kind::kNoAnswer:
      break;
  }
  return {v1::INSTALL_CAUSE_NO_ANSWER,
          "the router has not answered; FRR does not if a configured policy has the same colour "
          "and target"};
}

std::vector<v1::Installation> installations_of(const std::vector<Placement>& placements,
                                               const Router* router, bool installs) {
  std::vector<v1::Installation> installations;
  for (const Placement& placement : placements) {
    v1::Installation installation;
    if (!set_progress(installation, placement, path_named(router, placement.policy), installs)) {
      continue;
    }
    installation.set_demand(placement.demand);
    installation.set_policy(printable(placement.policy));
    installation.set_color(placement.color);
    installation.mutable_labels()->Assign(placement.labels.begin(), placement.labels.end());
    for (const Segment& segment : placement.route->segments) {
      v1::Segment& added = *installation.add_segments();
      *(segment.across_arc ? added.mutable_arc() : added.mutable_node()) = segment.id;
    }
    installations.push_back(std::move(installation));
  }
  return installations;
}

}  // namespace fluxo::connect::pcep
