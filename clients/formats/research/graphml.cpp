#include "clients/formats/research/graphml.h"

#include <map>

#include "clients/formats/attributes.h"
#include "clients/formats/tables/columns.h"
#include "clients/formats/topology.h"

namespace fluxo::formats {
namespace {

// The attributes of one kind of element.
class GraphmlKeys {
 public:
  GraphmlKeys(pugi::xml_node root, std::string_view kind) {
    for (const pugi::xml_node key : root.children("key")) {
      if (const std::string_view domain = key.attribute("for").as_string("all");
          domain == kind || domain == "all") {
        const std::string_view id = key.attribute("id").value();
        names_[id] = key.attribute("attr.name").as_string(key.attribute("id").value());
        const std::optional<Heading> heading = heading_of(names_[id]);
        if (heading && heading->column != Column::kId && !key.child("default").empty() &&
            defaults_.size() < kColumnCount) {
          defaults_[names_[id]] = key.child_value("default");
        }
      }
    }
  }

  std::map<std::string_view, std::string_view> of(pugi::xml_node element) const {
    std::map<std::string_view, std::string_view> values = defaults_;
    for (const pugi::xml_node data : element.children("data")) {
      if (const auto name = names_.find(data.attribute("key").value()); name != names_.end()) {
        values[name->second] = data.child_value();
      }
    }
    return values;
  }

 private:
  std::map<std::string_view, std::string_view> names_;
  std::map<std::string_view, std::string_view> defaults_;
};

void add_graphml_node(pugi::xml_node node, const GraphmlKeys& attributes, Topology& topology) {
  if (!node.child("graph").empty()) {
    throw InputError("a node holds a graph of its own, which Fluxo cannot read");
  }
  std::string label;
  std::optional<double> latitude;
  std::optional<double> longitude;
  for (const auto& [name, value] : attributes.of(node)) {
    const std::optional<Heading> heading = heading_of(name);
    if (lowercase(name) == "label") {
      label = value;
    } else if (heading && !value.empty() &&
               (heading->column == Column::kLatitude || heading->column == Column::kLongitude)) {
      (heading->column == Column::kLatitude ? latitude : longitude) =
          parse_number(printable(name), value);
    }
  }
  topology.add_node(node.attribute("id").value(), label);
  if (latitude && longitude) {
    topology.locate(*latitude, *longitude);
  }
}

}  // namespace

v1::Network read_graphml(const Reading& reading, const Xml& xml) {
  const pugi::xml_node graph = xml.root().child("graph");
  if (graph.empty() || !graph.next_sibling("graph").empty() || !graph.child("hyperedge").empty()) {
    throw xml.error(xml.root(), "it must have one graph, with no hyperedges");
  }
  Topology topology;
  const GraphmlKeys of_nodes(xml.root(), "node");
  xml.for_each(graph, "node",
               [&](pugi::xml_node node) { add_graphml_node(node, of_nodes, topology); });

  const bool directed = std::string_view(graph.attribute("edgedefault").value()) == "directed";
  const GraphmlKeys of_edges(xml.root(), "edge");
  EdgeAttributes attributes(reading);
  xml.for_each(graph, "edge", [&](pugi::xml_node edge) {
    v1::Arc arc;
    arc.set_source(edge.attribute("source").value());
    arc.set_target(edge.attribute("target").value());
    const auto values = of_edges.of(edge);
    attributes.read({values.begin(), values.end()}, arc);
    topology.add_edge(std::move(arc),
                      reading.settings.direction.value_or(
                          edge.attribute("directed").as_bool(directed) ? Direction::kOneWay
                                                                       : Direction::kTwoWay));
  });
  attributes.finish();
  return std::move(topology).finish(reading);
}

}  // namespace fluxo::formats
