#include "solver/model/arc_groups.h"

#include <span>
#include <string_view>
#include <unordered_map>

namespace fluxo {
namespace {

template <class NamesOf>
ArcGroups grouped(const Arcs& arcs, NamesOf names_of) {
  ArcGroups result;
  result.of.resize(arcs.slot_count());
  std::unordered_map<std::string_view, std::uint32_t> positions;
  arcs.for_each([&](ArcId id, const Arc& arc) {
    for (const std::string& name : names_of(arc)) {
      const auto [entry, first] = positions.try_emplace(name, result.groups.size());
      if (first) {
        result.groups.push_back({name});
      }
      result.groups[entry->second].arcs.push_back(id);
      result.of[id].push_back(entry->second);
    }
  });
  return result;
}

}  // namespace

ArcGroups ArcGroups::links(const Arcs& arcs) {
  return grouped(arcs, [](const Arc& arc) { return std::span(&arc.link, 1); });
}

ArcGroups ArcGroups::risk_groups(const Arcs& arcs) {
  return grouped(arcs, [](const Arc& arc) { return std::span(arc.risk_groups); });
}

}  // namespace fluxo
