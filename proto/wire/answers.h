#pragma once

#include <memory>

#include "fluxo/v1/service.pb.h"
#include "proto/wire/parts.h"
#include "solver/analysis/what_if.h"
#include "solver/pareto/front.h"

namespace fluxo::wire {

// The large answers, in parts. Each keeps what it needs of its arguments.

struct Stamp {
  std::uint64_t revision = 0;
  std::uint64_t version = 0;
};

Parts<v1::GetNetworkResponse> network_parts(const Network& network, std::uint64_t revision);
Parts<v1::GetRoutingResponse> routing_parts(const Network& network, const Routing& routing,
                                            const Summary& summary, Stamp stamp);
Parts<v1::GetArcLoadsResponse> arc_load_parts(const Network& network, const Routing& routing,
                                              Stamp stamp);
Parts<v1::GetParetoResponse> front_parts(const std::shared_ptr<const Front>& front,
                                         std::uint64_t revision, bool include_routes);
Parts<v1::WhatIfResponse> what_if_parts(const WhatIf& what_if, std::uint64_t revision,
                                        bool include_routes);

// Adds the next part of an answer to the whole.
template <class Message>
void merge_part(const Message& part, Message& whole) {
  whole.MergeFrom(part);
}
void merge_part(const v1::GetParetoResponse& part, v1::GetParetoResponse& whole);

template <class Message>
Message merged(Parts<Message> parts) {
  Message whole;
  while (!parts.done()) {
    merge_part(parts.next(), whole);
  }
  return whole;
}

}  // namespace fluxo::wire
