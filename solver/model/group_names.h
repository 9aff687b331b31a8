#pragma once

#include <string_view>
#include <vector>

#include "solver/model/change.h"

// The names of links and risk groups. Each function takes one or a few passes over the arcs, and
// throws an InputError that says what else to write.
namespace fluxo {

// A link goes by its name, else by the id of one of its arcs, else by its ends in either order, as
// "A-B" or "A,B". Ends also stand for two opposite arcs that are each a link of their own.
std::vector<ArcId> arcs_of_link(const Nodes& nodes, const Arcs& arcs, std::string_view name);

std::vector<ArcId> arcs_of_risk_group(const Arcs& arcs, std::string_view name);

// With ids that are free. `source` and `target` are the link's.
std::vector<AddArc> arcs_of_new_link(const Nodes& nodes, const Arcs& arcs, const AddLink& link,
                                     NodeId source, NodeId target);

}  // namespace fluxo
