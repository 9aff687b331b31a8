#pragma once

#include <cstdint>
#include <initializer_list>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "clients/formats/attributes.h"
#include "clients/formats/topology.h"

namespace fluxo::formats {

// The attributes of a node or an edge, by name.
using NamedValues = std::map<std::string, std::string, std::less<>>;

// The value of the first of these names, which are in lower case, that has one. Else empty.
std::string_view first_value(const NamedValues& values,
                             std::initializer_list<std::string_view> names);

// Adds an item to the list that a value is.
void append_item(std::string& list, std::string_view item);

// What GraphML, GML and node-link JSON have in common. Each method throws an InputError for bad
// input.
class GraphBuilder {
 public:
  // What gives a node its id. Its other names become aliases.
  enum class Naming : std::uint8_t { kLabel, kKey };

  // Borrows the reading.
  GraphBuilder(const Reading& reading, Naming naming)
      : reading_(&reading), naming_(naming), attributes_(reading) {}

  // For an attribute of the whole graph. Call it before any edge is added.
  void describe(const std::string& name, std::string_view value) {
    attributes_.describe_graph(name, value);
  }
  // The unit that the graph states for its demands, if any.
  std::optional<Unit> volume_unit() const { return attributes_.graph_unit(Column::kVolume); }

  // Edges name the node by `key`. Add all nodes before any edge.
  void add_node(const std::string& key, const NamedValues& values);
  // The edge's own attributes overrule `directed`, and --direction overrules both.
  void add_edge(const std::string& source, const std::string& target, bool directed,
                const NamedValues& values);
  // Throws an InputError that names `field` for an unknown key.
  const std::string& id_of(std::string_view field, const std::string& key) {
    return topology_.id_of(field, as_listed(key));
  }

  v1::Network finish() &&;

 private:
  std::string as_listed(const std::string& key) const;
  void offer_aliases(const std::vector<std::string>& aliases, v1::Network& network) const;

  const Reading* reading_;
  Naming naming_;
  Topology topology_;
  EdgeAttributes attributes_;
  // Each has an entry for each node, which may be empty.
  std::vector<std::string> keys_;
  std::vector<std::string> labels_;
  std::vector<std::string> names_;
  std::size_t idle_nodes_ = 0;
  // The ends of the undirected edges, but for loops.
  std::set<std::pair<std::string, std::string>> undirected_;
};

}  // namespace fluxo::formats
