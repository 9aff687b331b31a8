#pragma once

#include "clients/cli/options.h"
#include "proto/wire/answers.h"

namespace fluxo::cli {

// An answer, and the network that it is about if the text needs that.
template <class Result>
struct Answer {
  Result result;
  v1::Network network;
};

inline bool lists_routes(const Options& options) {
  return options.routes && !options.output.json;
}

inline v1::Network described(const Options& options, const Network& network) {
  return lists_routes(options) ? wire::merged(wire::network_parts(network, 0)).network()
                               : v1::Network();
}

inline v1::Network network_message(const Network& network) {
  return wire::merged(wire::network_parts(network, 0)).network();
}

}  // namespace fluxo::cli
