#pragma once

#include <algorithm>
#include <array>
#include <cctype>
#include <string>
#include <string_view>
#include <utility>

#include "fluxo/v1/installation.pb.h"

// How the command line, the console and the metrics speak of what is installed.
namespace fluxo::wire {

// The most troubled comes first.
inline constexpr std::array<std::pair<v1::InstallState, std::string_view>, 5> kInstallStates{
    {{v1::INSTALL_STATE_REFUSED, "refused"},
     {v1::INSTALL_STATE_PLANNED, "planned"},
     {v1::INSTALL_STATE_PENDING, "pending"},
     {v1::INSTALL_STATE_ACCEPTED, "accepted"},
     {v1::INSTALL_STATE_ACTIVE, "active"}}};

// Less for more trouble. Within a state, one with a cause comes first.
inline std::pair<std::ptrdiff_t, bool> trouble_rank(v1::InstallState state,
                                                    v1::InstallCause cause) {
  const auto is_it = [&](const auto& entry) { return entry.first == state; };
  return {std::ranges::find_if(kInstallStates, is_it) - kInstallStates.begin(),
          cause == v1::INSTALL_CAUSE_UNSPECIFIED};
}

inline std::string state_name(v1::InstallState state) {
  for (const auto& [known, name] : kInstallStates) {
    if (known == state) {
      return std::string(name);
    }
  }
  return "unknown";
}

// Such as "no_sid". Empty for none.
inline std::string cause_name(v1::InstallCause cause) {
  if (!v1::InstallCause_IsValid(cause)) {
    return "unknown";
  }
  constexpr std::string_view kPrefix = "INSTALL_CAUSE_";
  std::string name = v1::InstallCause_Name(cause).substr(kPrefix.size());
  std::ranges::transform(name, name.begin(),
                         [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
  return cause == v1::INSTALL_CAUSE_UNSPECIFIED ? "" : name;
}

// Empty for none.
inline std::string cause_text(v1::InstallCause cause) {
  switch (cause) {
    case v1::INSTALL_CAUSE_UNSPECIFIED:
      return "";
    case v1::INSTALL_CAUSE_NO_CONNECTOR:
      return "no connector has reported lately";
    case v1::INSTALL_CAUSE_NOT_INSTALLING:
      return "the connector runs without --install, or holds back since the daemon was empty";
    case v1::INSTALL_CAUSE_NO_ROUTER_ID:
      return "the source or the target has no IPv4 router_id";
    case v1::INSTALL_CAUSE_NO_SESSION:
      return "the router has no session with a connector";
    case v1::INSTALL_CAUSE_NOT_CAPABLE:
      return "the router does not offer such policies";
    case v1::INSTALL_CAUSE_NO_SID:
      return "a node or an arc of the list has no SID";
    case v1::INSTALL_CAUSE_SHARED_COLOR:
      return "another demand has the same ends and colour";
    case v1::INSTALL_CAUSE_TOO_DEEP:
      return "the list has more labels than the router can push";
    case v1::INSTALL_CAUSE_NO_SEGMENT_LIST:
      return "the route is not one segment list";
    case v1::INSTALL_CAUSE_NOT_DELEGATED:
      return "the router has not delegated the path";
    case v1::INSTALL_CAUSE_ROUTER_ERROR:
      return "the router has answered with an error";
    case v1::INSTALL_CAUSE_OTHER_LABELS:
      return "the router reports other labels than it was sent";
    case v1::INSTALL_CAUSE_NO_ANSWER:
      return "the router has not answered in time";
    default:
      return "something that this release does not know";
  }
}

// The connector's own words if it has any, since they name the elements.
inline std::string cause_text(const v1::Installation& installation) {
  return installation.detail().empty() ? cause_text(installation.cause()) : installation.detail();
}

inline std::uint32_t demands_in(v1::InstallState state, const v1::InstallationSummary& summary) {
  switch (state) {
    case v1::INSTALL_STATE_PLANNED:
      return summary.planned();
    case v1::INSTALL_STATE_PENDING:
      return summary.pending();
    case v1::INSTALL_STATE_ACCEPTED:
      return summary.accepted();
    case v1::INSTALL_STATE_ACTIVE:
      return summary.active();
    case v1::INSTALL_STATE_REFUSED:
      return summary.refused();
    default:
      return 0;
  }
}

// Nothing is then known of its sessions and its kept policies.
inline bool is_silent(const v1::Connector& connector) {
  return connector.silent_seconds() > connector.lease_seconds();
}

}  // namespace fluxo::wire
