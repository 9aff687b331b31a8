#pragma once

#include <string>
#include <string_view>

#include "clients/connect/pcep/protocol/messages.h"

namespace fluxo::connect::pcep {

// What tells a router's policies apart.
struct PolicyKey {
  std::uint32_t color = 0;
  RouterId target;

  bool operator==(const PolicyKey&) const = default;
  bool operator<(const PolicyKey& other) const {
    return color != other.color ? color < other.color : target < other.target;
  }
};

// Such as "fluxo-100-192.0.2.3". The name alone tells the connector's own policies from others,
// also after a restart: FRR reports no colour, and flags as made by a PCE any path that a PCE has
// updated.
std::string policy_name(const PolicyKey& key);

// None for a name that policy_name() does not give.
std::optional<PolicyKey> key_in_name(std::string_view name);

}  // namespace fluxo::connect::pcep
