#include "clients/formats/research/planar.h"

#include <algorithm>

#include <fmt/core.h>

#include "clients/formats/links.h"
#include "clients/formats/text/words.h"

namespace fluxo::formats {
namespace {

// Nodes have no rows, so nothing else keeps a mistyped count from filling the memory.
constexpr std::size_t kMostNodes = 1'000'000;

std::size_t count_words(std::string_view line) {
  std::size_t words = 0;
  for (std::size_t at = line.find_first_not_of(" \t\r"); at != std::string_view::npos; ++words) {
    at = line.find_first_not_of(" \t\r", line.find_first_of(" \t\r", at));
  }
  return words;
}

// Whether it has lines of equal width, as a matrix or a table has. Planar's have 3 and 4 numbers.
bool is_grid(std::string_view text) {
  std::size_t width = 0;
  std::size_t lines = 0;
  while (!text.empty()) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    if (const std::size_t words = count_words(line); words > 0) {
      if (lines++ > 0 && words != width) {
        return false;
      }
      width = words;
    }
  }
  return lines > 1 && width > 1;
}

}  // namespace

bool is_planar(const Document& document) {
  Words words(document);
  const std::string_view nodes = words.word("");
  // A matrix, or its header, starts with 0 or with 1 and 2. So does no network worth the name.
  if (nodes == "0" || (nodes == "1" && words.peek() == "2") ||
      !std::ranges::all_of(nodes, [](char c) { return c >= '0' && c <= '9'; })) {
    return false;
  }
  const std::string_view text = std::string_view(document.text).substr(document.text.find(nodes));
  const bool no_arcs = words.peek() == "0" && count_words(text.substr(0, text.find('\n'))) == 3;
  return no_arcs || !is_grid(text);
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
