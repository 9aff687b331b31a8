#pragma once

#include "daemon/edits/edits.h"
#include "proto/wire/network.h"

// Elements in the API's form, in which they refer to each other by id.
namespace fluxo {

inline v1::Node message_of(const Network& network, NodeId id) {
  v1::Node message;
  wire::to_wire(network.nodes()[id], message);
  return message;
}

inline v1::Arc message_of(const Network& network, ArcId id) {
  v1::Arc message;
  wire::to_wire(network, network.arcs()[id], message);
  return message;
}

inline v1::Demand message_of(const Network& network, DemandId id) {
  v1::Demand message;
  wire::to_wire(network, network.demands()[id], message);
  return message;
}

template <class Id>
using MessageOf = decltype(message_of(Network(), Id()));

template <class Id>
const std::string& id_of(const Edits& edits, Pairing<Id> ids) {
  return ids.removed() ? table_in<Id>(edits.before)[ids.before].name
                       : table_in<Id>(edits.after)[ids.after].name;
}

// An element's reading is the field that reports set: its volume, or 1 if it is down and else 0.
template <class Message>
double reading_of(const Message& message) {
  if constexpr (std::is_same_v<Message, v1::Demand>) {
    return message.volume();
  } else {
    return message.down() ? 1 : 0;
  }
}

template <class Message>
void set_reading(Message& message, double reading) {
  if constexpr (std::is_same_v<Message, v1::Demand>) {
    message.set_volume(reading);
  } else {
    message.set_down(reading != 0);
  }
}

}  // namespace fluxo
