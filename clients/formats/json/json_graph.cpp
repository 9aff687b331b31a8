#include "clients/formats/json/json_graph.h"

#include <algorithm>
#include <array>
#include <cctype>

namespace fluxo::formats {
namespace {

// In lower case and without punctuation, the likeliest first.
constexpr std::array<std::pair<std::string_view, std::string_view>, 24> kEndKeys{{
    {"source", "target"},
    {"from", "to"},
    {"src", "dst"},
    {"src", "dest"},
    {"src", "tgt"},
    {"source", "destination"},
    {"source", "dest"},
    {"origin", "destination"},
    {"sourceid", "targetid"},
    {"sourcenode", "targetnode"},
    {"sourcenode", "destinationnode"},
    {"sourcenode", "destnode"},
    {"fromid", "toid"},
    {"fromnode", "tonode"},
    {"srcid", "dstid"},
    {"srcnode", "dstnode"},
    {"nodea", "nodeb"},
    {"nodea", "nodez"},
    {"node1", "node2"},
    {"start", "end"},
    {"a", "b"},
    {"a", "z"},
    {"u", "v"},
    {"s", "t"},
}};

// Cytoscape, graphology, the JSON Graph Format and NetJSON keep attributes one level down.
Json flattened(const Json& element) {
  Json flat = element;
  for (const char* key : {"data", "attributes", "attrs", "metadata", "properties"}) {
    if (const Json& inner = member(element, key); inner.is_object()) {
      flat.insert(inner.begin(), inner.end());
    }
  }
  return flat;
}

std::string scalar_text(const Json& value) {
  return value.is_boolean() ? value.dump() : text_of("", value);
}

NamedValues json_values(const Json& flat) {
  NamedValues values;
  for (const auto& [name, value] : flat.items()) {
    if (value.is_array() && std::ranges::all_of(value, &Json::is_primitive)) {
      for (const Json& item : value) {
        append_item(values[name], scalar_text(item));
      }
    } else if (value.is_primitive()) {
      values[name] = scalar_text(value);
    }
  }
  return values;
}

// NetworkX saves a tuple as a list.
std::string key_text(std::string_view field, const Json& key) {
  return key.is_array() ? key.dump() : text_of(field, key);
}

const Json& first_member(const Json& object, std::initializer_list<const char*> keys) {
  const auto* found =
      std::ranges::find_if(keys, [&](const char* key) { return !member(object, key).is_null(); });
  return member(object, found == keys.end() ? *keys.begin() : *found);
}

const Json& id_member(const Json& node) {
  return first_member(node, {"id", "key", "Id", "ID", "node_id", "nodeId"});
}

JsonGraph::Node json_node(const Json& node) {
  if (!node.is_object()) {
    return {"", {{"name", key_text("a node", node)}}};
  }
  const Json flat = flattened(node);
  JsonGraph::Node result{key_text("id", id_member(flat)), json_values(flat)};
  // A place that is not a number, such as "unknown", is none.
  std::erase_if(result.values, [&](const auto& entry) {
    const std::string name = lowercase(entry.first);
    return name != "name" && name != "label" && name != "hostname" && name != "status" &&
           !flat.at(entry.first).is_number();
  });
  if (const Json& place = member(flat, "pos");
      place.is_array() && place.size() == 2 && place[0].is_number() && place[1].is_number() &&
      first_value(result.values, {"latitude", "lat"}).empty()) {
    result.values["longitude"] = place[0].dump();
    result.values["latitude"] = place[1].dump();
  }
  return result;
}

// d3 puts the node itself in place of its key.
JsonGraph::End json_end(std::string_view field, const Json& end) {
  if (!end.is_object()) {
    return {key_text(field, end), end.is_number()};
  }
  const Json& id = id_member(end);
  const Json& key = id.is_null() ? first_member(end, {"index", "name", "label", "node"}) : id;
  return {key_text(field, key), key.is_number()};
}

std::pair<std::string, std::string> end_keys(const Json& edge) {
  if (edge.contains("source") && edge.contains("target")) {
    return {"source", "target"};
  }
  std::map<std::string, std::string, std::less<>> keys;
  for (const auto& [name, value] : edge.items()) {
    std::string plain = lowercase(name);
    std::erase_if(plain, [](unsigned char c) { return std::isalnum(c) == 0; });
    keys.emplace(plain, name);
  }
  for (const auto& [source, target] : kEndKeys) {
    if (keys.contains(source) && keys.contains(target)) {
      return {keys.find(source)->second, keys.find(target)->second};
    }
  }
  throw InputError(R"(an edge needs the keys "source" and "target", or "from" and "to")");
}

std::optional<bool> json_directed(const Json& object) {
  const Json& value = member(object, "directed");
  if (value.is_null()) {
    return member(object, "undirected") == true ? std::optional(false) : std::nullopt;
  }
  const std::string word = lowercase(value.is_string() ? value.get<std::string>() : value.dump());
  if (word != "true" && word != "false" && word != "1" && word != "0") {
    throw InputError(fmt::format("directed must be true or false, not {}", quote(word)));
  }
  return word == "true" || word == "1";
}

// [source, target], or the same with an object of attributes.
Json edge_from_list(const Json& list) {
  if (list.size() != 2 && (list.size() != 3 || !list[2].is_object())) {
    throw InputError(
        R"(an edge's numbers need names, as in {"source": "A", "target": "B", "capacity": 100})");
  }
  Json edge = list.size() == 3 ? list[2] : Json::object();
  edge["source"] = list[0];
  edge["target"] = list[1];
  return edge;
}

JsonGraph::Edge json_edge(const Json& listed) {
  Json edge = listed.is_array() ? edge_from_list(listed) : flattened(listed);
  const auto [source, target] = end_keys(edge);
  JsonGraph::Edge result{json_end(source, edge[source]), json_end(target, edge[target]),
                         json_directed(edge)};
  edge.erase(source);
  edge.erase(target);
  result.values = json_values(edge);
  return result;
}

void add_json_nodes(const Json& holder, const char* key, JsonGraph& graph) {
  if (const Json& by_id = member(holder, key); by_id.is_object()) {
    for (const auto& [id, node] : by_id.items()) {
      graph.nodes.push_back(node.is_array() ? JsonGraph::Node() : json_node(node));
      graph.nodes.back().id = id;
      graph.nodes.back().place = key;
    }
    return;
  }
  std::size_t count = 0;
  for_each_item(holder, key, [&](const Json& node) {
    graph.nodes.emplace_back(json_node(node)).place = fmt::format("{}[{}]", key, count++);
  });
}

void add_json_edges(const Json& holder, const char* key, JsonGraph& graph) {
  std::size_t count = 0;
  for_each_item(holder, key, [&](const Json& edge) {
    graph.edges.emplace_back(json_edge(edge)).place = fmt::format("{}[{}]", key, count++);
  });
}

// Cytoscape's one list of both.
void add_json_elements(const Json& root, JsonGraph& graph) {
  std::size_t count = 0;
  for_each_item(root, "elements", [&](const Json& element) {
    const Json& data = member(element, "data");
    if (!data.is_object()) {
      throw InputError("this is JSON of some other tool; export its links as CSV or GraphML");
    }
    const bool is_edge =
        member(element, "group") == "edges" || (data.contains("source") && data.contains("target"));
    (is_edge ? graph.edges.emplace_back(json_edge(element)).place
             : graph.nodes.emplace_back(json_node(element)).place) =
        fmt::format("elements[{}]", count++);
  });
}

// Null if the lists are at the top.
const Json* inner_holder(const Json& root) {
  const auto has_lists = [](const Json& object) {
    return first_member(object, {"links", "edges", "nodes"}).is_structured();
  };
  for (const char* key : {"elements", "graph"}) {
    if (!has_lists(root) && has_lists(member(root, key))) {
      return &member(root, key);
    }
  }
  return nullptr;
}

// A file whose edges are under another key must not pass for one that has none.
void check_nothing_is_missed(const Json& holder, const JsonGraph& graph) {
  for (const auto& [key, value] : holder.items()) {
    if (graph.edges.empty() && key != "nodes" && key != "elements" && key != "graph" &&
        value.is_array() && !value.empty()) {
      throw InputError(fmt::format(
          R"(it has a list {}, but node-link JSON has its edges under "links" or "edges")",
          quote(key)));
    }
  }
  if (graph.nodes.empty() && graph.edges.empty()) {
    throw InputError(R"(node-link JSON needs a list of "links" or "edges")");
  }
}

}  // namespace

JsonGraph json_graph(const Json& root) {
  const Json* inner = inner_holder(root);
  const Json& holder = inner == nullptr ? root : *inner;
  JsonGraph graph;
  graph.directed = json_directed(root.contains("directed") ? root : holder);
  if (const Json& type = member(member(root, "options"), "type"); type.is_string()) {
    graph.directed = graph.directed.value_or(type == "directed" || type == "mixed");
  }
  add_json_nodes(holder, holder.contains("nodes") ? "nodes" : "vertices", graph);
  add_json_edges(holder, "links", graph);
  const std::size_t links = graph.edges.size();
  add_json_edges(holder, "edges", graph);
  if (links > 0 && member(holder, "links") == member(holder, "edges")) {
    graph.edges.resize(links);
  }
  if (graph.nodes.empty() && member(root, "elements").is_array()) {
    add_json_elements(root, graph);
  }
  check_nothing_is_missed(holder, graph);
  return graph;
}

}  // namespace fluxo::formats
