#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "clients/connect/bgp_ls/wire/nlri.h"

// What a BGP-LS route says of its node, link or prefix, as far as Fluxo has a use for it.
namespace fluxo::connect::bgp {

struct LabelRange {
  std::uint32_t first = 0;
  std::uint32_t size = 0;
};

struct Sid {
  // Their meaning depends on the IGP.
  std::uint8_t flags = 0;
  // A label, or an index into the router's label ranges.
  std::uint32_t value = 0;
  bool is_label = false;
  // Of a prefix's SID.
  std::uint8_t algorithm = 0;
  // Of an adjacency's SID on a LAN: the router that it leads to.
  std::optional<std::uint64_t> neighbour;
};

struct Attribute {
  // Of a node, or of a link's two ends.
  std::vector<std::string> router_ids;
  std::vector<std::string> remote_router_ids;
  // The most labels that the node, or the link's interface, can push.
  std::optional<std::uint8_t> depth;

  // Of a node. Its name may be any bytes.
  std::string name;
  bool overloaded = false;
  std::vector<LabelRange> label_ranges;

  // Of a link.
  LinkIds link_ids;
  std::optional<std::uint32_t> igp_metric;
  std::optional<std::uint32_t> te_metric;
  std::optional<float> bytes_per_second;
  // In microseconds.
  std::optional<std::uint32_t> delay;
  std::optional<std::uint32_t> least_delay;
  bool anomalous_delay = false;
  std::optional<std::uint32_t> admin_groups;
  // Words of 32 groups, of which the first repeats admin_groups.
  std::vector<std::uint32_t> extended_admin_groups;
  std::vector<std::uint32_t> risk_groups;
  std::vector<Sid> adjacency_sids;

  // Of a prefix.
  std::vector<Sid> prefix_sids;
  std::uint8_t prefix_flags = 0;
};

// Skips the TLVs that it does not know. Throws Malformed.
Attribute read_attribute(ByteView bytes);

}  // namespace fluxo::connect::bgp
