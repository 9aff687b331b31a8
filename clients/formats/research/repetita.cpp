#include "clients/formats/research/repetita.h"

#include <initializer_list>

#include <fmt/core.h>

#include "clients/formats/links.h"
#include "clients/formats/text/words.h"

namespace fluxo::formats {
namespace {

// Reads "KEYWORD count", the column names, and then that many lines with `read_row`.
template <class ReadRow>
std::size_t read_section(Words& words, std::string_view keyword, std::string_view kind,
                         std::initializer_list<std::string_view> columns, ReadRow read_row) {
  words.start_row("");
  words.expect(keyword);
  const std::size_t count = words.count(fmt::format("the number of {}s", kind));
  for (const std::string_view column : columns) {
    words.expect(column);
  }
  for (std::size_t i = 1; i <= count; ++i) {
    words.start_row(kind, i, count);
    read_row(std::string(words.word("label")));
    words.expect_line_end();
  }
  return count;
}

// A table's title may start with the same word, but goes on with no count.
bool starts_section(const Document& document, std::string_view keyword) {
  Words words(document);
  if (!words.at(keyword)) {
    return false;
  }
  words.word(keyword);
  return words.peek().find_first_not_of("0123456789") == std::string_view::npos;
}

template <class Element>
void read_ends(Words& words, const NodeList& nodes, Element& element) {
  const auto node = [&](std::string_view field) -> const std::string& {
    return nodes[static_cast<int>(words.position(field, 0, static_cast<std::size_t>(nodes.size())))]
        .id();
  };
  element.set_source(node("src"));
  element.set_target(node("dest"));
}

}  // namespace

bool is_repetita_graph(const Document& document) {
  return starts_section(document, "NODES");
}

bool is_repetita_demands(const Document& document) {
  return starts_section(document, "DEMANDS");
}

v1::Network read_repetita_graph(const Document& document) {
  Words words(document);
  v1::Network network;
  read_section(words, "NODES", "node", {"label", "x", "y"}, [&](std::string label) {
    network.add_nodes()->set_id(std::move(label));
    words.number("x");
    words.number("y");
  });
  const auto read_arc = [&](std::string label) {
    v1::Arc& arc = *network.add_arcs();
    arc.set_id(std::move(label));
    read_ends(words, network.nodes(), arc);
    arc.set_cost(words.quantity("weight"));
    arc.set_capacity(words.quantity("bw"));
    arc.set_delay_ms(words.quantity("delay"));
  };
  const std::size_t arcs = read_section(
      words, "EDGES", "arc", {"label", "src", "dest", "weight", "bw", "delay"}, read_arc);
  words.expect_end(fmt::format("{} arcs", arcs));
  pair_into_links(network);
  return network;
}

v1::Network read_repetita_demands(const Document& document, const NodeList& nodes) {
  if (nodes.empty()) {
    throw InputError(document.name +
                     ": REPETITA demands number their nodes, so they need the "
                     ".graph file too");
  }
  Words words(document);
  v1::Network network;
  const auto read_demand = [&](std::string label) {
    v1::Demand& demand = *network.add_demands();
    demand.set_id(std::move(label));
    read_ends(words, nodes, demand);
    demand.set_volume(words.quantity("bw"));
  };
  const std::size_t demands =
      read_section(words, "DEMANDS", "demand", {"label", "src", "dest", "bw"}, read_demand);
  words.expect_end(fmt::format("{} demands", demands));
  return network;
}

}  // namespace fluxo::formats
