#include "clients/connect/topology/view.h"

#include "clients/formats/routers/frr.h"
#include "clients/formats/routers/router_nodes.h"

namespace fluxo::connect {

View view_of(const formats::Reading& reading, std::vector<formats::Database> databases,
             const v1::Network& live) {
  formats::LinkState state = formats::believed_state(reading, std::move(databases));
  const std::vector<const v1::Node*> found = formats::find_live_nodes(reading, state.routers, live);
  View view{.network = formats::network_of_routers(reading, state, found, live.nodes())};
  for (std::size_t i = 0; i < found.size(); ++i) {
    view.recognised = view.recognised || found[i] != nullptr;
    if (!state.routers[i].heard_in.empty()) {
      view.heard.emplace(view.network.nodes(static_cast<int>(i)).id(), std::move(state.routers[i]));
    }
  }
  return view;
}

}  // namespace fluxo::connect
