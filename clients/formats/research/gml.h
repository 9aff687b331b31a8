#pragma once

#include "clients/formats/reading.h"

namespace fluxo::formats {

bool is_gml(const Document& document);

// GML as the Internet Topology Zoo, NetworkX, igraph and yEd write it, with the same result as for
// GraphML. igraph's reader cannot give that: it sorts the ends of an undirected edge, takes the
// label 007 for 7, and leaves &#228; undecoded.
v1::Network read_gml(const Reading& reading);

}  // namespace fluxo::formats
