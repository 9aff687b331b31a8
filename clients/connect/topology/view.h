#pragma once

#include <map>
#include <set>
#include <string>

#include "clients/formats/reading.h"
#include "clients/formats/routers/link_state.h"

namespace fluxo::connect {

// The routers' databases, in the names of the daemon's network.
struct View {
  // A value that no router gives is absent or 0. An arc that only one end reports is down.
  v1::Network network;
  // By node, the routers that speak for themselves. The others are silent: their neighbours may
  // know of them, but their own reports are not there.
  std::map<std::string, formats::Router, std::less<>> heard;
  // The arcs that the databases lack, and that `network` has all the same.
  std::set<std::string> spared;
  // Whether any router is one of the daemon's nodes.
  bool recognised = false;
};

// Throws an InputError if it cannot tell which node a router is.
View view_of(const formats::Reading& reading, std::vector<formats::Database> databases,
             const v1::Network& live);

}  // namespace fluxo::connect
