#pragma once

#include <cstdint>
#include <string_view>

// What the connectors must agree on about demands.
namespace fluxo::connect {

// What a demand with no colour has on the routers, unless --default-color says otherwise.
inline constexpr std::uint32_t kDefaultColor = 100;

// The ids of the demands that stand for routers' own paths start with this.
inline constexpr std::string_view kRouterDemandPrefix = "pcep/";

// Whether a router has asked for this demand, and so sets its volume.
inline bool belongs_to_router(std::string_view demand_id) {
  return demand_id.starts_with(kRouterDemandPrefix);
}

}  // namespace fluxo::connect
