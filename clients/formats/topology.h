#pragma once

#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "clients/formats/names.h"

namespace fluxo::formats {

// Builds a network from the nodes and edges that a file lists, and names what has no name.
class Topology {
 public:
  // Where a two-way edge's second arc differs from its first.
  struct WayBack {
    std::optional<double> capacity;
    std::optional<double> cost;
    std::optional<double> delay_ms;
    std::optional<double> igp_metric;
  };

  // Edges name the node by `key`. Its id is the label, or the key if that is empty. Throws an
  // InputError if the key is taken.
  void add_node(const std::string& key, const std::string& label = "");
  bool has_node(const std::string& key) const { return places_.contains(key); }
  // Of the last node.
  void locate(double latitude, double longitude);
  void set_state(bool down, bool drained);
  void set_sid(std::uint32_t label);
  // Throws an InputError that names `field` for an unknown key.
  const std::string& id_of(std::string_view field, const std::string& key);

  // The edge's ends are keys. For a two-way edge, its id names its link unless it has one. Add all
  // nodes that have labels first.
  void add_edge(v1::Arc edge, Direction direction, const WayBack& back = {});

  // Says what it has assumed.
  v1::Network finish(const Reading& reading) &&;

 private:
  void name_nodes();
  void add_arc(v1::Arc arc);

  v1::Network network_;
  std::unordered_map<std::string, int> places_;
  std::vector<std::string> keys_;
  bool named_ = false;
  std::size_t renamed_ = 0;
  bool off_the_globe_ = false;
  UniqueNames arc_names_;
  UniqueNames link_names_;
};

}  // namespace fluxo::formats
