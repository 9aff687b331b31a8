#pragma once

#include <functional>
#include <span>
#include <string>

#include "clients/formats/document.h"
#include "clients/formats/repetita.h"

namespace fluxo::formats {

// Recognises each document's format from its content, and merges them, in any order, into one
// network. Demands may also refer to `known_nodes`, if the documents have no nodes. What the
// elements say is not checked here; wire::from_wire does that.
v1::Network read_network(std::span<const Document> documents,
                         const std::function<void(std::string_view)>& warn,
                         const NodeList& known_nodes = {});

// Multiplies every volume.
void scale_volumes(v1::Network& network, double factor);

}  // namespace fluxo::formats
