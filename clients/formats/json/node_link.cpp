#include "clients/formats/json/node_link.h"

#include "clients/formats/attributes.h"
#include "clients/formats/json/json_tree.h"
#include "clients/formats/topology.h"

namespace fluxo::formats {
namespace {

void add_json_node(const Json& node, Topology& topology) {
  // A tuple is saved as a list.
  const Json& id = member(node, "id");
  topology.add_node(id.is_array() ? id.dump() : text_of("id", id));
  const auto locate = [&](const Json& latitude, const Json& longitude) {
    if (latitude.is_number() && longitude.is_number()) {
      topology.locate(latitude.get<double>(), longitude.get<double>());
    }
  };
  if (const Json& position = member(node, "pos"); position.is_array() && position.size() == 2) {
    locate(position[1], position[0]);
  }
  locate(member(node, "lat"), member(node, "lon"));
  locate(member(node, "Latitude"), member(node, "Longitude"));
  locate(member(node, "latitude"), member(node, "longitude"));
}

v1::Arc json_edge(const Json& edge, EdgeAttributes& attributes) {
  const auto end = [&](const char* key) {
    return member(edge, key).is_array() ? member(edge, key).dump()
                                        : text_of(key, member(edge, key));
  };
  v1::Arc arc;
  arc.set_source(end("source"));
  arc.set_target(end("target"));
  Attributes values;
  for (const auto& [name, value] : edge.items()) {
    if (value.is_number() || value.is_string()) {
      values.emplace_back(name, text_of(name, value));
    }
  }
  attributes.read(values, arc);
  return arc;
}

v1::Network json_demands(const Json& matrix, Topology& topology) {
  v1::Network traffic;
  if (!matrix.is_object() && !matrix.empty()) {
    throw InputError("graph: demands must give a volume by source and then by target");
  }
  for (const auto& [source, row] : matrix.items()) {
    for (const auto& [target, volume] : row.items()) {
      v1::Demand& demand = *traffic.add_demands();
      demand.set_source(topology.id_of("graph: demands", source));
      demand.set_target(topology.id_of("graph: demands", target));
      demand.set_id(demand.source() + ">" + demand.target());
      const std::string field = "graph: demands: " + quote(demand.id());
      demand.set_volume(parse_measure(field, text_of(field, volume), Measure::kRate));
    }
  }
  return traffic;
}

}  // namespace

v1::Network read_node_link(const Reading& reading) {
  const std::vector<Json> values = parse_json_values(reading.document);
  const Json& root = values.front();
  try {
    if (values.size() > 1 || !member(root, "nodes").is_array()) {
      throw InputError("node-link JSON is one object, with a list of nodes");
    }
    const Direction direction = reading.settings.direction.value_or(
        member(root, "directed") == true ? Direction::kOneWay : Direction::kTwoWay);
    if (!reading.settings.direction && !member(root, "directed").is_boolean()) {
      reading.note("it does not say that it is directed, so each edge has an arc each way");
    }
    Topology topology;
    EdgeAttributes attributes(reading);
    for_each_item(root, "nodes", [&](const Json& node) { add_json_node(node, topology); });
    for (const char* key : {"links", "edges"}) {
      for_each_item(root, key, [&](const Json& edge) {
        topology.add_edge(json_edge(edge, attributes), direction);
      });
    }
    if (!member(root, "demands").empty()) {
      throw InputError(
          "it has both node-link's keys and Fluxo's demands; Fluxo's own JSON has nodes, arcs and "
          "demands");
    }
    attributes.finish();
    v1::Network traffic = json_demands(member(member(root, "graph"), "demands"), topology);
    v1::Network network = std::move(topology).finish(reading);
    network.mutable_demands()->Swap(traffic.mutable_demands());
    return network;
  } catch (const InputError& error) {
    throw error.at(reading.document.name);
  }
}

}  // namespace fluxo::formats
