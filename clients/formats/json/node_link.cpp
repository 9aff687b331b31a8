#include "clients/formats/json/node_link.h"

#include <algorithm>
#include <charconv>

#include "clients/formats/aliases.h"
#include "clients/formats/json/json_graph.h"

namespace fluxo::formats {
namespace {

// For each end of each edge, its node's place in the list.
using EndPlaces = std::vector<std::size_t>;

std::string name_of_node(const JsonGraph::Node& node) {
  return std::string(first_value(node.values, {"name", "label", "hostname"}));
}

std::string id_or_name(const JsonGraph::Node& node) {
  return node.id.empty() ? name_of_node(node) : node.id;
}

// Those of the ends that `find` has a place for.
template <class Find>
EndPlaces places_of_ends(const JsonGraph& graph, Find find) {
  EndPlaces places;
  for (const JsonGraph::Edge& edge : graph.edges) {
    for (const JsonGraph::End* end : {&edge.source, &edge.target}) {
      if (const std::size_t place = find(*end); place < graph.nodes.size()) {
        places.push_back(place);
      }
    }
  }
  return places;
}

// A text that two nodes share means neither.
EndPlaces ends_by_text(const JsonGraph& graph,
                       std::string (*text_of_node)(const JsonGraph::Node&)) {
  const std::size_t none = graph.nodes.size();
  absl::flat_hash_map<std::string, std::size_t> places{{"", none}};
  for (std::size_t place = 0; place < none; ++place) {
    const auto [entry, added] =
        places.emplace(without_zero_fraction(text_of_node(graph.nodes[place])), place);
    entry->second = added ? place : none;
  }
  return places_of_ends(graph, [&](const JsonGraph::End& end) {
    const auto found = places.find(std::string(without_zero_fraction(end.text)));
    return found == places.end() ? none : found->second;
  });
}

EndPlaces ends_by_position(const JsonGraph& graph) {
  return places_of_ends(graph, [&](const JsonGraph::End& end) {
    const std::string_view digits = without_zero_fraction(end.text);
    std::size_t place = graph.nodes.size();
    return end.is_number && std::from_chars(digits.begin(), digits.end(), place).ptr == digits.end()
               ? place
               : graph.nodes.size();
  });
}

// Where the ends are not the nodes' ids. One way must fit all ends, so that a mistyped end is an
// error and not a position.
std::optional<EndPlaces> ends_by_other_means(const JsonGraph& graph, const Reading& reading) {
  const auto fits = [&](const EndPlaces& places) {
    return !places.empty() && places.size() == 2 * graph.edges.size();
  };
  const bool has_ids = !std::ranges::all_of(graph.nodes, &std::string::empty, &JsonGraph::Node::id);
  if (has_ids && !ends_by_text(graph, id_or_name).empty()) {
    return std::nullopt;
  }
  EndPlaces by_name = ends_by_text(graph, name_of_node);
  EndPlaces by_position = ends_by_position(graph);
  if (fits(by_name) && fits(by_position) && by_name != by_position) {
    throw InputError(
        "its edges' ends could be the nodes' names or their positions; give each node an \"id\"");
  }
  if (fits(by_name)) {
    return by_name;
  }
  if (!fits(by_position)) {
    return std::nullopt;
  }
  reading.note("its edges' ends are taken as positions in the list of nodes, counted from 0");
  return by_position;
}

void list_nodes_of_edges(JsonGraph& graph) {
  absl::flat_hash_set<std::string> seen{""};
  for (const JsonGraph::Edge& edge : graph.edges) {
    for (const JsonGraph::End* end : {&edge.source, &edge.target}) {
      if (seen.emplace(without_zero_fraction(end->text)).second) {
        graph.nodes.push_back({end->text, {}, edge.place});
      }
    }
  }
}

// Gives each node an id, and makes the ends ids.
void settle_ends(JsonGraph& graph, const Reading& reading) {
  if (graph.nodes.empty()) {
    list_nodes_of_edges(graph);
    return;
  }
  const std::optional<EndPlaces> places = ends_by_other_means(graph, reading);
  absl::flat_hash_map<std::string, int> uses;
  for (const JsonGraph::Node& node : graph.nodes) {
    ++uses[id_or_name(node)];
  }
  for (std::size_t place = 0; place < graph.nodes.size(); ++place) {
    JsonGraph::Node& node = graph.nodes[place];
    const std::string name = id_or_name(node);
    if (places && node.id.empty() && (name.empty() || uses[name] > 1)) {
      node.id = fmt::format("{}{}{}", name, name.empty() ? "" : "#", place);
    } else {
      node.id = name;
    }
  }
  for (std::size_t edge = 0; places && edge < graph.edges.size(); ++edge) {
    graph.edges[edge].source.text = graph.nodes[(*places)[2 * edge]].id;
    graph.edges[edge].target.text = graph.nodes[(*places)[2 * edge + 1]].id;
  }
}

// For a file that does not say. To give each of two opposite edges an arc each way would double
// the capacity.
bool seems_directed(const JsonGraph& graph, const Reading& reading) {
  std::map<std::pair<std::string_view, std::string_view>, std::size_t> counts;
  for (const JsonGraph::Edge& edge : graph.edges) {
    if (!edge.directed && edge.source.text != edge.target.text) {
      ++counts[{edge.source.text, edge.target.text}];
    }
  }
  const auto paired = std::ranges::count_if(counts, [&](const auto& entry) {
    return counts.contains({entry.first.second, entry.first.first});
  });
  if (counts.empty()) {
    return false;
  }
  if (paired == std::ssize(counts)) {
    reading.note("it lists every edge both ways round, so each is a one-way arc");
    return true;
  }
  if (paired > 0) {
    reading.warn(
        "it lists some edges both ways round, and each gets an arc each way; if they are one-way "
        "arcs, add --direction one-way");
  } else {
    reading.note("it does not say that it is directed, so each edge has an arc each way");
  }
  return false;
}

template <class Element, class Add>
void add_each(const std::vector<Element>& elements, Add add) {
  for (const Element& element : elements) {
    try {
      add(element);
    } catch (const InputError& error) {
      throw error.at(element.place);
    }
  }
}

v1::Network json_demands(const Json& matrix, const Reading& reading, GraphBuilder& builder) {
  // --unit is applied later, to the whole file.
  const std::optional<Unit> unit =
      reading.given_unit(Column::kVolume) ? std::nullopt : builder.volume_unit();
  v1::Network traffic;
  if (!matrix.empty() &&
      !(matrix.is_object() && std::ranges::all_of(matrix, &Json::is_structured))) {
    throw InputError("graph: demands must give a volume by source and then by target");
  }
  if (unit && !matrix.empty()) {
    reading.findings.converted.insert(Column::kVolume);
  }
  for (const auto& [source, row] : matrix.items()) {
    for (const auto& [target, volume] : row.items()) {
      v1::Demand& demand = *traffic.add_demands();
      demand.set_source(builder.id_of("graph: demands", source));
      demand.set_target(builder.id_of("graph: demands", target));
      demand.set_id(demand.source() + ">" + demand.target());
      const std::string field = "graph: demands: " + quote(demand.id());
      const double read = parse_measure(field, text_of(field, volume), Measure::kRate);
      demand.set_volume(unit && volume.is_number() ? (*unit)(read) : read);
    }
  }
  return traffic;
}

v1::Network node_link_network(const Json& root, const Reading& reading) {
  if (!member(root, "demands").empty()) {
    throw InputError(
        "it has both node-link's keys and Fluxo's demands; give the demands in a table of their "
        "own, or write Fluxo's own JSON, which has nodes, arcs and demands");
  }
  JsonGraph graph = json_graph(root);
  settle_ends(graph, reading);
  if (reading.settings.direction) {
    graph.directed = reading.settings.direction == Direction::kOneWay;
  }
  const bool directed = graph.directed ? *graph.directed : seems_directed(graph, reading);
  GraphBuilder builder(reading, GraphBuilder::Naming::kKey);
  for (const Json* holder : {&root, &member(root, "graph")}) {
    for (const auto& [name, value] : holder->items()) {
      if (value.is_string()) {
        builder.describe(name, value.get_ref<const std::string&>());
      }
    }
  }
  add_each(graph.nodes,
           [&](const JsonGraph::Node& node) { builder.add_node(node.id, node.values); });
  add_each(graph.edges, [&](const JsonGraph::Edge& edge) {
    builder.add_edge(edge.source.text, edge.target.text, edge.directed.value_or(directed),
                     edge.values);
  });
  v1::Network traffic = json_demands(member(member(root, "graph"), "demands"), reading, builder);
  if (!directed && !traffic.demands().empty()) {
    reading.note("its edges are undirected, but each of its demands goes one way, as it is listed");
  }
  v1::Network network = std::move(builder).finish();
  network.mutable_demands()->Swap(traffic.mutable_demands());
  return network;
}

}  // namespace

v1::Network read_node_link(const Reading& reading) {
  const std::vector<Json> values = parse_json_values(reading.document);
  try {
    if (values.size() > 1) {
      throw InputError("node-link JSON is one object");
    }
    return node_link_network(values.front(), reading);
  } catch (const InputError& error) {
    throw error.at(reading.document.name);
  }
}

}  // namespace fluxo::formats
