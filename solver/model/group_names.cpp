#include "solver/model/group_names.h"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "solver/model/lookup.h"

namespace fluxo {
namespace {

template <class Test>
std::vector<ArcId> arcs_where(const Arcs& arcs, Test test) {
  std::vector<ArcId> found;
  arcs.for_each([&](ArcId id, const Arc& arc) {
    if (test(arc)) {
      found.push_back(id);
    }
  });
  return found;
}

std::vector<ArcId> members_of(const Arcs& arcs, std::string_view link) {
  return arcs_where(arcs, [&](const Arc& arc) { return arc.link == link; });
}

using LinkEnds = std::pair<NodeId, NodeId>;

// Nodes' names may hold the separators too, so a name can have several readings.
std::vector<LinkEnds> ends_in(const Nodes& nodes, std::string_view name) {
  std::vector<LinkEnds> readings;
  for (std::size_t at = name.find_first_of("-,"); at != std::string_view::npos;
       at = name.find_first_of("-,", at + 1)) {
    const std::optional<NodeId> first = nodes.find(name.substr(0, at));
    if (const auto second = first ? nodes.find(name.substr(at + 1)) : std::nullopt) {
      readings.emplace_back(*first, *second);
    }
  }
  return readings;
}

// Throws if the name looks like two ends, of which one is a node.
void refuse_unknown_end(const Nodes& nodes, std::string_view name) {
  const std::size_t at = name.find_first_of("-,");
  if (at == std::string_view::npos) {
    return;
  }
  const std::string_view first = name.substr(0, at);
  const std::string_view second = name.substr(at + 1);
  try {
    if (nodes.find(first) || nodes.find(second)) {
      existing(nodes, "node", nodes.find(first) ? second : first);
    }
  } catch (const InputError& error) {
    throw error.at("unknown link " + quote(name));
  }
}

std::set<std::string_view> links_between(const Arcs& arcs, const std::vector<LinkEnds>& ends) {
  std::set<std::string_view> links;
  arcs.for_each([&](ArcId, const Arc& arc) {
    if (std::ranges::count(ends, LinkEnds(arc.source, arc.target)) +
            std::ranges::count(ends, LinkEnds(arc.target, arc.source)) >
        0) {
      links.insert(arc.link);
    }
  });
  return links;
}

std::string link_choices(const std::set<std::string_view>& links) {
  constexpr std::size_t kMostListed = 8;
  std::vector<std::string> names;
  for (const std::string_view link : links) {
    if (names.size() == kMostListed) {
      names.emplace_back("...");
      break;
    }
    names.push_back(quote(link));
  }
  return fmt::format("{}", fmt::join(names, ", "));
}

std::vector<ArcId> arcs_by_ends(const Nodes& nodes, const Arcs& arcs, std::string_view name,
                                const std::vector<LinkEnds>& ends) {
  const std::set<std::string_view> links = links_between(arcs, ends);
  if (links.empty()) {
    // A link with a similar name would be another one, and a harmful thing to suggest.
    throw InputError(
        fmt::format("unknown link {}: no link joins {} and {}", quote(name),
                    quote(nodes[ends[0].first].name), quote(nodes[ends[0].second].name)),
        InputError::Kind::kNotFound);
  }
  std::vector<ArcId> found =
      arcs_where(arcs, [&](const Arc& arc) { return links.contains(arc.link); });
  const bool opposites = found.size() == 2 && arcs[found[0]].source == arcs[found[1]].target &&
                         arcs[found[0]].target == arcs[found[1]].source;
  if (links.size() > 1 && !opposites) {
    throw InputError(fmt::format("link {} is ambiguous: {} links join those nodes; name one of {}",
                                 quote(name), links.size(), link_choices(links)));
  }
  return found;
}

std::string free_arc_id(const Arcs& arcs, const std::string& source, const std::string& target) {
  std::string id = fmt::format("{}>{}", source, target);
  for (std::size_t number = 2; arcs.find(id); ++number) {
    id = fmt::format("{}>{}#{}", source, target, number);
  }
  return id;
}

}  // namespace

std::vector<ArcId> arcs_of_link(const Nodes& nodes, const Arcs& arcs, std::string_view name) {
  if (std::vector<ArcId> members = members_of(arcs, name); !members.empty()) {
    return members;
  }
  if (const std::optional<ArcId> member = arcs.find(name)) {
    return members_of(arcs, arcs[*member].link);
  }
  if (const std::vector<LinkEnds> ends = ends_in(nodes, name); !ends.empty()) {
    return arcs_by_ends(nodes, arcs, name, ends);
  }
  Suggestion suggestion(name);
  arcs.for_each([&](ArcId, const Arc& arc) { suggestion.consider(arc.link); });
  if (suggestion.hint().empty()) {
    refuse_unknown_end(nodes, name);
  }
  throw unknown_name("link", name, suggestion);
}

std::vector<ArcId> arcs_of_risk_group(const Arcs& arcs, std::string_view name) {
  std::vector<ArcId> members = arcs_where(
      arcs, [&](const Arc& arc) { return std::ranges::count(arc.risk_groups, name) > 0; });
  if (members.empty()) {
    Suggestion suggestion(name);
    arcs.for_each([&](ArcId, const Arc& arc) {
      for (const std::string& group : arc.risk_groups) {
        suggestion.consider(group);
      }
    });
    throw unknown_name("risk group", name, suggestion);
  }
  return members;
}

std::vector<AddArc> arcs_of_new_link(const Nodes& nodes, const Arcs& arcs, const AddLink& link,
                                     NodeId source, NodeId target) {
  const std::string& from = nodes[source].name;
  const std::string& to = nodes[target].name;
  const std::string name = link.name.empty() ? fmt::format("{}-{}", from, to) : link.name;
  const auto refusal = [&](const std::string& cause, InputError::Kind kind) {
    return InputError(cause, kind).at("link " + quote(name));
  };
  if (source == target) {
    throw refusal("both ends are " + quote(from), InputError::Kind::kInvalid);
  }
  // A command that is run twice must not double the capacity.
  if (const auto twins = links_between(arcs, {{source, target}});
      link.name.empty() && !twins.empty()) {
    throw refusal(fmt::format("these nodes are joined already, by {}; give a parallel link a name",
                              link_choices(twins)),
                  InputError::Kind::kAlreadyExists);
  }
  if (arcs.find(name) || !members_of(arcs, name).empty()) {
    throw refusal("a link or an arc has this name already", InputError::Kind::kAlreadyExists);
  }
  std::vector<AddArc> added(link.one_way ? 1 : 2, AddArc{link});
  if (!link.one_way) {
    std::swap(added.back().source, added.back().target);
  }
  for (AddArc& arc : added) {
    arc.name = free_arc_id(arcs, *arc.source, *arc.target);
    arc.link = name;
  }
  return added;
}

}  // namespace fluxo
