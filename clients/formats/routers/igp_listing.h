#pragma once

#include <cstddef>
#include <vector>

#include "clients/formats/reading.h"
#include "clients/formats/routers/link_state.h"

namespace fluxo::formats {

struct IgpComparison {
  // Whether the document lists the IGP's own database.
  bool listed = false;
  // The arcs that the IGP has and the TE databases lack. Without a listing, only those that must
  // exist: one for each router that is heard and has no edge.
  std::size_t missing_arcs = 0;
};

// Holds the TE databases against FRR's `show isis database detail` or `show ip ospf database
// router`, wherever the document has those, and warns of what they lack.
//
// It also mends what FRR's TE database gets wrong: an OSPF metric above 255, the IPv4 adjacency SID
// of a dual-stack link, and a node SID whose index has changed.
IgpComparison compare_with_igp(const Reading& reading, std::vector<Database>& databases);

}  // namespace fluxo::formats
