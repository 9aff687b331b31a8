#include "clients/formats/links.h"

#include <algorithm>
#include <map>
#include <set>
#include <string_view>

namespace fluxo::formats {

void pair_into_links(v1::Network& network) {
  using Ends = std::pair<std::string_view, std::string_view>;
  std::multimap<Ends, const v1::Arc*> unpaired;
  for (v1::Arc& arc : *network.mutable_arcs()) {
    if (!arc.link().empty()) {
      continue;
    }
    const Ends back(arc.target(), arc.source());
    const auto reverse = unpaired.lower_bound(back);
    if (reverse != unpaired.end() && reverse->first == back) {
      arc.set_link(reverse->second->id());
      unpaired.erase(reverse);
    } else {
      arc.set_link(arc.id());
      unpaired.emplace(Ends(arc.source(), arc.target()), &arc);
    }
  }
}

bool has_reverse_arcs(const v1::Network& network) {
  std::set<std::pair<std::string_view, std::string_view>> seen;
  return std::ranges::any_of(network.arcs(), [&](const v1::Arc& arc) {
    seen.emplace(arc.source(), arc.target());
    return seen.contains({arc.target(), arc.source()});
  });
}

}  // namespace fluxo::formats
