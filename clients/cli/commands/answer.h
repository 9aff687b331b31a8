#pragma once

#include "proto/wire/answers.h"

namespace fluxo::cli {

// An answer, and the network that it is about if the text needs that.
template <class Result>
struct Answer {
  Result result;
  v1::Network network;
};

inline v1::Network network_message(const Network& network) {
  return wire::merged(wire::network_parts(network, 0)).network();
}

}  // namespace fluxo::cli
