#include "clients/formats/research/planar.h"

#include <algorithm>

#include <fmt/core.h>

#include "clients/formats/links.h"
#include "clients/formats/text/words.h"

namespace fluxo::formats {
namespace {

// Nodes have no rows, so nothing else keeps a mistyped count from filling the memory.
constexpr std::size_t kMostNodes = 1'000'000;

}  // namespace

bool is_planar(const Document& document) {
  return std::ranges::all_of(Words(document).peek(), [](char c) { return c >= '0' && c <= '9'; });
}

v1::Network read_planar(const Document& document) {
  Words words(document);
  const std::size_t nodes = words.count("the number of nodes");
  if (nodes > kMostNodes) {
    throw words.error(fmt::format("the number of nodes is above {}", kMostNodes));
  }
  const std::size_t arcs = words.count("the number of arcs");
  const std::size_t demands = words.count("the number of demands");
  const auto node = [&](std::string_view field) {
    return std::to_string(words.position(field, 1, nodes) + 1);
  };

  v1::Network network;
  for (std::size_t i = 1; i <= nodes; ++i) {
    network.add_nodes()->set_id(std::to_string(i));
  }
  for (std::size_t i = 1; i <= arcs; ++i) {
    words.start_row("arc", i, arcs);
    v1::Arc& arc = *network.add_arcs();
    arc.set_id(fmt::format("a{}", i));
    arc.set_source(node("source"));
    arc.set_target(node("target"));
    arc.set_cost(words.quantity("cost"));
    arc.set_capacity(words.quantity("capacity"));
  }
  for (std::size_t i = 1; i <= demands; ++i) {
    words.start_row("demand", i, demands);
    v1::Demand& demand = *network.add_demands();
    demand.set_id(fmt::format("d{}", i));
    demand.set_source(node("source"));
    demand.set_target(node("target"));
    demand.set_volume(words.quantity("volume"));
  }
  words.expect_end(fmt::format("{} arcs and {} demands", arcs, demands));
  pair_into_links(network);
  return network;
}

}  // namespace fluxo::formats
