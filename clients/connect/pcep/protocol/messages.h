#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include <boost/asio/ip/address_v4.hpp>

#include "clients/connect/bytes.h"
#include "clients/connect/pcep/protocol/codes.h"

// What routers say in PCEP, as values. A name is the router's own bytes, and need not be UTF-8.
namespace fluxo::connect::pcep {

using RouterId = boost::asio::ip::address_v4;
// The first is on top. A hop that is no label reads as 0.
using Labels = std::vector<std::uint32_t>;

// In seconds, with 0 for none.
struct Timers {
  std::uint8_t keepalive = 30;
  std::uint8_t dead = 120;
};

struct Open {
  Timers timers;
  // Whether it reports its paths, lets a PCE update them, and lets a PCE create them.
  bool stateful = false;
  bool updates = false;
  bool initiates = false;
  bool segment_routing = false;
  // Whether it reads a colour in the standard form.
  bool policy_association = false;
  // 0 for no limit.
  std::size_t max_labels = 0;
};

// What a router asks of a path. A limit of 0 is none.
struct Attributes {
  std::optional<double> bytes_per_second;
  std::uint32_t max_hops = 0;
  std::uint32_t max_labels = 0;
  double max_delay_ms = 0;
  // A bit for each administrative group.
  std::uint32_t avoided_groups = 0;
  std::uint32_t required_groups = 0;
  // Names something that it requires, and that no demand can express. Empty if there is none.
  std::string unsupported;

  bool operator==(const Attributes&) const = default;
};

// The state of one path.
struct Report {
  // Of the message that it answers, or 0.
  std::uint32_t srp = 0;
  // 0 ends the first listing of the router's paths.
  std::uint32_t lsp = 0;
  // A router may give these four in its first report alone.
  std::string name;
  std::optional<RouterId> target;
  std::optional<std::uint32_t> color;
  bool segment_routed = false;

  bool delegated = false;
  bool removed = false;
  bool up = false;
  Labels labels;
  Attributes attributes;
  // The objects that an update must repeat, or the router would take them as lifted: those that go
  // before the route, and those that go after it.
  Bytes associations;
  Bytes constraints;
};

struct Request {
  std::uint32_t id = 0;
  RouterId target;
  // Of the path that it is for, if the router says so.
  std::string name;
  Attributes attributes;
};

struct Cancellation {
  std::uint32_t request = 0;
};

// The router objects to a message.
struct Error {
  ErrorCode code;
  std::vector<std::uint32_t> srps;
  // The timers that it would accept.
  std::optional<Timers> proposal;
};

// A well-formed message, or a part of one, that is to be answered with an error.
struct Objection {
  ErrorCode code;
  std::optional<std::uint32_t> request;
};

struct Keepalive {};

struct Close {
  std::uint8_t reason = 0;
};

using Statement =
    std::variant<Open, Keepalive, Report, Request, Cancellation, Error, Objection, Close>;

}  // namespace fluxo::connect::pcep
