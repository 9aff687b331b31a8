// A libFuzzer target for BGP-LS, from a peer's bytes to the databases. An input is a run of
// records: a byte that says which peer does what, two bytes of length, and the bytes.

#include <cmath>
#include <cstdlib>
#include <iostream>

#include "clients/connect/bgp_ls/table/databases.h"
#include "clients/connect/bgp_ls/wire/message.h"
#include "solver/model/input_error.h"

namespace fluxo::connect::bgp {
namespace {

constexpr std::size_t kPeers = 2;
// Few enough for an input to reach.
constexpr std::size_t kMostRoutes = 24;

enum class Action : std::uint8_t { kStream, kUpdate, kRoute, kComplete, kLose, kDropStale, kCount };

void require(bool holds, std::string_view what) {
  if (!holds) {
    std::cerr << "this does not hold: " << what << '\n';
    std::abort();
  }
}

bool is_label_or_none(std::uint32_t label) {
  return label == 0 || (label >= 16 && label < 1U << 20U);
}

// The daemon would refuse a whole topology for one value that is out of range.
void check(const formats::Database& database) {
  std::set<std::string> keys;
  for (const formats::Router& router : database.routers) {
    require(keys.insert(router.key).second && !router.id().empty(), "routers have their own ids");
    require(printable(router.name) == router.name && router.name.size() < 1000, "names are text");
    require(is_label_or_none(router.node_sid) && router.max_segments <= 64, "nodes are in range");
  }
  for (const formats::Edge& edge : database.edges) {
    const v1::Arc& arc = edge.arc;
    require(keys.contains(edge.source_key) && keys.contains(edge.target_key), "edges have ends");
    require(!arc.has_capacity() || (arc.capacity() > 1e-30 && arc.capacity() < 1e30),
            "a capacity is above 0 and in range");
    require(is_label_or_none(arc.adjacency_sid()) && !arc.down(), "arcs are in range");
  }
}

void check(const Table& table) {
  const Databases databases = databases_of(table.routes());
  for (const formats::Database& database : databases.areas) {
    check(database);
  }
  for (const std::string& warning : databases.warnings) {
    require(printable(warning) == warning, "warnings are text");
  }
}

void take_stream(ByteView stream, std::size_t peer, Table& table) {
  while (const std::optional<Message> message = take_message(stream)) {
    if (message->type == MessageType::kOpen) {
      read_open(message->body, {.as = 1, .identifier = 1}, 1);
    } else if (message->type == MessageType::kNotification) {
      const std::string text = read_notification(message->body);
      require(printable(text) == text, "a notification is text");
    } else if (message->type == MessageType::kUpdate) {
      table.apply(peer, read_update(message->body));
    }
  }
}

// An UPDATE from one NLRI and then the attribute's TLVs, so that no outer length can be wrong.
Bytes update_of_route(ByteView bytes) {
  ByteReader fields(bytes);
  const unsigned type = fields.u16();
  const ByteView nlri = fields.take(fields.u16());
  const auto nlri_size = static_cast<unsigned>(nlri.size());
  const auto attribute_size = static_cast<unsigned>(fields.left());
  ByteWriter body;
  body.u16(0).u16(17 + nlri_size + attribute_size);
  body.u16(0x900E).u16(9 + nlri_size).u32(kLinkStateFamily << 8U).u8(0);
  body.u16(type).u16(nlri_size).append(nlri);
  body.u16(0x901D).u16(attribute_size).append(fields.take(attribute_size));
  return std::move(body).finish();
}

// Only a ProtocolError may come out of the parser.
void act(Action action, std::size_t peer, ByteView bytes, Table& table) try {
  if (action == Action::kStream) {
    take_stream(bytes, peer, table);
  } else if (action == Action::kUpdate || action == Action::kRoute) {
    table.apply(peer,
                read_update(bytes.first(std::min(bytes.size(), kLongestMessage - kHeaderSize))));
  } else if (action == Action::kComplete && table.links(peer) > 0) {
    table.complete(peer);
  } else if (action == Action::kLose) {
    table.lose(peer);
  } else if (action == Action::kDropStale) {
    table.drop_stale(peer);
  }
  require(table.size(peer) <= kMostRoutes && table.stale(peer) <= kMostRoutes,
          "tables are bounded");
} catch (const ProtocolError& error) {
  const Bytes answer = notification_message(error.fault(), error.data());
  ByteView stream = answer;
  require(take_message(stream) && stream.empty(), "an error's NOTIFICATION is one message");
  table.lose(peer);
}

std::optional<std::pair<std::size_t, Bytes>> next_record(ByteReader& input) try {
  const std::size_t choice = input.u8() % (kPeers * static_cast<std::size_t>(Action::kCount));
  const std::size_t size = input.u16();
  const ByteView bytes = input.take(std::min(size, input.left()));
  return std::pair(choice, static_cast<Action>(choice / kPeers) == Action::kRoute
                               ? update_of_route(bytes)
                               : Bytes(bytes.begin(), bytes.end()));
} catch (const Truncated&) {
  return std::nullopt;
}

void play(ByteReader input) {
  Table table(kPeers, kMostRoutes);
  while (const auto record = next_record(input)) {
    act(static_cast<Action>(record->first / kPeers), record->first % kPeers, record->second, table);
  }
  for (std::size_t peer = 0; peer < kPeers; ++peer) {
    act(Action::kComplete, peer, {}, table);
  }
  check(table);
}

}  // namespace
}  // namespace fluxo::connect::bgp

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  fluxo::connect::bgp::play(fluxo::connect::ByteReader({data, size}));
  return 0;
}
