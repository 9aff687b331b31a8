#include "clients/formats/research/graphml.h"

#include <map>

#include "clients/formats/graph_builder.h"

namespace fluxo::formats {
namespace {

// Each is copied to every element.
constexpr std::size_t kMostDefaults = 100;

// The attributes of one kind of element.
class GraphmlKeys {
 public:
  GraphmlKeys(const Xml& xml, std::string_view kind) {
    xml.for_each(xml.root(), "key", [&](pugi::xml_node key) {
      if (const std::string_view domain = key.attribute("for").as_string("all");
          domain == kind || domain == "all") {
        add(key);
      }
    });
  }

  NamedValues of(pugi::xml_node element) const {
    NamedValues values = defaults_;
    for (const pugi::xml_node data : element.children("data")) {
      if (const auto name = names_.find(data.attribute("key").value()); name != names_.end()) {
        values[name->second] = data.child_value();
      }
    }
    return values;
  }

 private:
  void add(pugi::xml_node key) {
    const char* id = key.attribute("id").value();
    const std::string& name = names_[id] = key.attribute("attr.name").as_string(id);
    const std::string_view value = key.child_value("default");
    // What all elements have in common names none of them.
    const std::string lower = lowercase(name);
    if (!value.empty() && lower != "label" && lower != "name" && lower != "id") {
      defaults_[name] = value;
    }
    if (defaults_.size() > kMostDefaults) {
      throw InputError(fmt::format("at most {} keys may have a default", kMostDefaults));
    }
  }

  std::map<std::string_view, std::string> names_;
  NamedValues defaults_;
};

}  // namespace

v1::Network read_graphml(const Reading& reading, const Xml& xml) {
  const pugi::xml_node graph = xml.root().child("graph");
  if (graph.empty() || !graph.next_sibling("graph").empty() || !graph.child("hyperedge").empty()) {
    throw xml.error(xml.root(), "it must have one graph, with no hyperedges");
  }
  GraphBuilder builder(reading, GraphBuilder::Naming::kLabel);
  for (const auto& [name, value] : GraphmlKeys(xml, "graph").of(graph)) {
    builder.describe(name, value);
  }
  const GraphmlKeys of_nodes(xml, "node");
  xml.for_each(graph, "node", [&](pugi::xml_node node) {
    if (!node.child("graph").empty()) {
      throw InputError("a node holds a graph of its own, which Fluxo cannot read");
    }
    builder.add_node(node.attribute("id").value(), of_nodes.of(node));
  });
  const bool directed = std::string_view(graph.attribute("edgedefault").value()) == "directed";
  const GraphmlKeys of_edges(xml, "edge");
  xml.for_each(graph, "edge", [&](pugi::xml_node edge) {
    builder.add_edge(edge.attribute("source").value(), edge.attribute("target").value(),
                     edge.attribute("directed").as_bool(directed), of_edges.of(edge));
  });
  return std::move(builder).finish();
}

}  // namespace fluxo::formats
