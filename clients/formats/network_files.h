#pragma once

#include <span>

#include "clients/formats/routers/frr.h"
#include "clients/formats/series.h"

namespace fluxo::formats {

struct NetworkFiles {
  v1::Network network;
  // Whether the demands come from Fluxo's own JSON, which states all their fields.
  bool native_demands = false;
  // Whether it is routers' dumps, with whatever came beside them.
  bool dump = false;
};

// A series, and the name of its file.
struct NamedSeries {
  std::string name;
  Series series;
};

// Recognises each document's format from its content, and merges them, in any order, into one
// network. Demands may also refer to `known_nodes`, if the documents have no nodes. Native JSON is
// not checked here; wire::from_wire does that. Routers' dumps are read as read_frr does. One
// document may be a series of matrices if there is a `series` to put it in.
NetworkFiles read_network(std::span<const Document> documents, const ReadSettings& settings,
                          const Tell& tell, const NodeList& known_nodes = {},
                          DumpTarget* dump_target = nullptr, NamedSeries* series = nullptr);

// The document's demands: one matrix, or one for each time. The nodes must be known.
Series read_matrices(const Reading& reading, const NodeList& nodes);

// Gives the default to the arcs that have no capacity. Without one, it throws an InputError that
// says how many links lack it.
void fill_capacities(v1::Network& network, const ReadSettings& settings, const Tell& tell);

// Multiplies every volume.
void scale_volumes(v1::Network& network, double factor);

}  // namespace fluxo::formats
