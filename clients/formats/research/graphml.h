#pragma once

#include "clients/formats/text/xml.h"

namespace fluxo::formats {

// GraphML as the Internet Topology Zoo and NetworkX write it. A node's id is its label, if it has
// one.
v1::Network read_graphml(const Reading& reading, const Xml& xml);

}  // namespace fluxo::formats
