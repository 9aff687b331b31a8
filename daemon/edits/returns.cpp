#include "daemon/edits/returns.h"

#include <algorithm>
#include <map>

namespace fluxo {
namespace {

template <class Id, class Element>
void note_return(Id id, const Element& before, const Element& after,
                 std::vector<Returns::Return<Id>>& returns) {
  const Returns::Return<Id> lost{id, before.down && !after.down, before.drained && !after.drained};
  if (lost.down || lost.drained) {
    returns.push_back(lost);
  }
}

template <class Id>
std::vector<Returns::Return<Id>> returns_by_id(const Edits& edits,
                                               const std::vector<Pairing<Id>>& pairings) {
  std::vector<Returns::Return<Id>> returns;
  for (const Pairing<Id> ids : pairings) {
    if (!ids.added() && !ids.removed()) {
      note_return(ids.after, table_in<Id>(edits.before)[ids.before],
                  table_in<Id>(edits.after)[ids.after], returns);
    }
  }
  return returns;
}

// Of parallel arcs, one is taken for that of the same link. If there is none, it could be any, and
// so it is taken for one that is out of service.
void add_renamed_arcs(const Edits& edits, std::vector<Returns::Return<ArcId>>& returns) {
  using Ends = std::pair<std::string_view, std::string_view>;
  const auto ends = [](const Network& network, const Arc& arc) {
    return Ends(network.nodes()[arc.source].name, network.nodes()[arc.target].name);
  };
  std::map<Ends, const Arc*> by_ends;
  std::map<std::pair<Ends, std::string_view>, const Arc*> by_link;
  for (const Pairing<ArcId> ids : edits.arcs) {
    if (ids.removed()) {
      const Arc& arc = edits.before.arcs()[ids.before];
      by_link.emplace(std::pair(ends(edits.before, arc), std::string_view(arc.link)), &arc);
      if (arc.down || arc.drained) {
        by_ends.emplace(ends(edits.before, arc), &arc);
      }
    }
  }
  for (const Pairing<ArcId> ids : edits.arcs) {
    if (!ids.added()) {
      continue;
    }
    const Arc& arc = edits.after.arcs()[ids.after];
    if (const auto any = by_ends.find(ends(edits.after, arc)); any != by_ends.end()) {
      const auto own = by_link.find({any->first, arc.link});
      note_return(ids.after, own != by_link.end() ? *own->second : *any->second, arc, returns);
    }
  }
}

std::optional<bool> set_if(bool lost) {
  return lost ? std::optional(true) : std::nullopt;
}

}  // namespace

Returns returns_of(const Edits& edits) {
  Returns returns{returns_by_id(edits, edits.nodes), returns_by_id(edits, edits.arcs)};
  add_renamed_arcs(edits, returns.arcs);
  return returns;
}

EditedNetwork without_returns(const Network& network, const Returns& returns) {
  NetworkEditor editor(network);
  for (const auto& [id, down, drained] : returns.nodes) {
    editor(UpdateNode{
        {.name = network.nodes()[id].name, .down = set_if(down), .drained = set_if(drained)}});
  }
  for (const auto& [id, down, drained] : returns.arcs) {
    editor(UpdateArc{
        {.name = network.arcs()[id].name, .down = set_if(down), .drained = set_if(drained)}});
  }
  return std::move(editor).finish();
}

}  // namespace fluxo
