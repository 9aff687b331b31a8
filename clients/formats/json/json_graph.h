#pragma once

#include <optional>
#include <string>
#include <vector>

#include "clients/formats/graph_builder.h"
#include "clients/formats/json/json_tree.h"

namespace fluxo::formats {

// The nodes and edges of node-link JSON, whichever program wrote it, as they are listed.
struct JsonGraph {
  struct Node {
    // Empty if it has only a name, or nothing.
    std::string id;
    NamedValues values;
    // Such as nodes[3], for errors.
    std::string place;
  };

  struct End {
    std::string text;
    bool is_number = false;
  };

  struct Edge {
    End source;
    End target;
    std::optional<bool> directed;
    NamedValues values;
    std::string place;
  };

  std::vector<Node> nodes;
  std::vector<Edge> edges;
  std::optional<bool> directed;
};

// Throws an InputError if it is no such graph.
JsonGraph json_graph(const Json& root);

}  // namespace fluxo::formats
