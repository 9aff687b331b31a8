#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "fluxo/v1/network.pb.h"

namespace fluxo::formats {

// An alias is another name that a file has for a node: its name where nodes go by id, or its id
// where they go by label. Other files may use it. It travels inside the node, in a field that the
// contract lacks, until settle_aliases() takes it out.
void add_alias(v1::Node& node, std::string_view alias);
// They last as long as the node stays unchanged.
std::vector<std::string_view> aliases_of(const v1::Node& node);

// Makes the network use ids alone. A node with no arcs whose id is an alias, as in a table of
// places, is joined with the node that it means. Throws an InputError if that could be two nodes.
void settle_aliases(v1::Network& network);

// 7 for 7.0, as programs write a whole number that has been a float. Other text stays as it is.
std::string_view without_zero_fraction(std::string_view name);

}  // namespace fluxo::formats
