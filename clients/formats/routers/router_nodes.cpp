#include "clients/formats/routers/router_nodes.h"

#include <algorithm>
#include <map>

#include "clients/formats/names.h"
#include "clients/formats/routers/subnet.h"

namespace fluxo::formats {
namespace {

enum class IdKind : std::uint8_t { kIpv4, kIpv6, kSystem };

IdKind kind_of_id(const std::string& id) {
  if (is_ipv6(id)) {
    return IdKind::kIpv6;
  }
  return std::ranges::count(id, '.') == 3 ? IdKind::kIpv4 : IdKind::kSystem;
}

// Whether their ids show them to be two routers. Ids of different kinds show nothing.
bool ids_conflict(const Router& router, const v1::Node& node) {
  return node.has_router_id() && !router.ids.contains(node.router_id()) &&
         std::ranges::count(router.ids, kind_of_id(node.router_id()), kind_of_id) > 0;
}

std::string long_label(const Router& router) {
  return router.label() + "#" + router.key;
}

std::map<std::string_view, std::size_t> label_uses(const std::vector<Router>& routers) {
  std::map<std::string_view, std::size_t> uses;
  for (const Router& router : routers) {
    ++uses[router.label()];
  }
  return uses;
}

// The nodes that a router could be.
struct Candidates {
  std::vector<const v1::Node*> by_id;
  const v1::Node* by_name = nullptr;
  // Whose arcs have its interfaces' addresses.
  const v1::Node* by_address = nullptr;
};

class LiveIndex {
 public:
  explicit LiveIndex(const v1::Network& live) {
    for (const v1::Node& node : live.nodes()) {
      by_name_.emplace(node.id(), &node);
      by_id_.emplace(node.router_id(), &node);
    }
    for (const v1::Arc& arc : live.arcs()) {
      if (const std::size_t at = arc.id().rfind('@'); at != std::string::npos && !arc.down()) {
        by_address_.emplace(arc.id().substr(at + 1), named(arc.source()));
      }
    }
  }

  Candidates candidates(const Router& router) const {
    Candidates found;
    for (const std::string& id : router.ids) {
      for (auto [at, end] = by_id_.equal_range(id); at != end; ++at) {
        found.by_id.push_back(at->second);
      }
    }
    // A router that had no name was called by one of the last two.
    for (const std::string& name :
         {long_label(router), router.name, router.router_id, router.key}) {
      found.by_name = found.by_name == nullptr ? named(name) : found.by_name;
    }
    std::set<const v1::Node*> owners;
    for (const std::string& address : router.addresses) {
      if (const auto owner = by_address_.find(address); owner != by_address_.end()) {
        owners.insert(owner->second);
      }
    }
    found.by_address = owners.size() == 1 ? *owners.begin() : nullptr;
    return found;
  }

 private:
  const v1::Node* named(const std::string& name) const {
    const auto found = by_name_.find(name);
    return found == by_name_.end() ? nullptr : found->second;
  }

  std::map<std::string, const v1::Node*> by_name_;
  std::multimap<std::string, const v1::Node*> by_id_;
  std::map<std::string, const v1::Node*> by_address_;
};

// Gives routers their nodes in rounds, from the surest evidence to the weakest.
class Matcher {
 public:
  Matcher(const Reading& reading, const std::vector<Router>& routers, const v1::Network& live)
      : reading_(&reading), routers_(&routers), uses_(label_uses(routers)), found_(routers.size()) {
    const LiveIndex index(live);
    for (const Router& router : routers) {
      wired_.insert(candidates_.emplace_back(index.candidates(router)).by_address);
    }
  }

  std::vector<const v1::Node*> match() && {
    for (const auto round :
         {&Matcher::by_id_and_more, &Matcher::by_id, &Matcher::by_name_and_address,
          &Matcher::by_name, &Matcher::by_address}) {
      for (std::size_t i = 0; i < found_.size(); ++i) {
        if (found_[i] == nullptr) {
          taken_.insert(found_[i] = (this->*round)((*routers_)[i], candidates_[i]));
        }
      }
    }
    return std::move(found_);
  }

 private:
  bool is_free(const v1::Node* node) const { return node != nullptr && !taken_.contains(node); }

  const v1::Node* presumed(const Router& router, const v1::Node& node, std::string_view why) const {
    reading_->warn(fmt::format(
        "router {} with the id {} is taken for the node {}{} by its {}, and has that node's "
        "demands; if it is another router, `fluxo undo` and set the node's --router-id",
        quote(router.label()), quote(router.id()), quote(node.id()),
        node.has_router_id() ? " with the id " + quote(node.router_id()) : "", why));
    return &node;
  }

  // This settles which is which where several routers, or several nodes, have one id.
  const v1::Node* by_id_and_more(const Router& router, const Candidates& candidates) const {
    for (const v1::Node* node : candidates.by_id) {
      if (is_free(node) && node->id() == router.name) {
        return node;
      }
    }
    for (const v1::Node* node : {candidates.by_name, candidates.by_address}) {
      if (is_free(node) && std::ranges::count(candidates.by_id, node) > 0) {
        return node;
      }
    }
    return nullptr;
  }

  const v1::Node* by_id(const Router& router, const Candidates& candidates) const {
    std::vector<const v1::Node*> nodes = candidates.by_id;
    std::erase_if(nodes, [&](const v1::Node* node) { return !is_free(node); });
    if (nodes.size() > 1) {
      throw reading_->error(fmt::format(
          "the nodes {} and {} both have an id of router {}; take it from one with `fluxo node set "
          "NAME --router-id \"\"`",
          quote(nodes[0]->id()), quote(nodes[1]->id()), quote(router.label())));
    }
    return nodes.empty() ? nullptr : nodes.front();
  }

  // A router that was renumbered, or replaced in its rack.
  const v1::Node* by_name_and_address(const Router& router, const Candidates& candidates) const {
    const v1::Node* node = candidates.by_name;
    if (!is_free(node) || node != candidates.by_address) {
      return nullptr;
    }
    return ids_conflict(router, *node) ? presumed(router, *node, "name and interface addresses")
                                       : node;
  }

  const v1::Node* by_name(const Router& router, const Candidates& candidates) const {
    const v1::Node* node = candidates.by_name;
    if (!is_free(node) || ids_conflict(router, *node) ||
        (node->id() == router.label() && uses_.at(router.label()) > 1)) {
      return nullptr;
    }
    const bool doubtful =
        node->has_router_id() || candidates.by_address != nullptr || wired_.contains(node);
    return doubtful ? presumed(router, *node, "name alone") : node;
  }

  // IS-IS loses both the name and the router id of a LAN's designated router.
  const v1::Node* by_address(const Router& router, const Candidates& candidates) const {
    const v1::Node* node = candidates.by_address;
    return is_free(node) && !ids_conflict(router, *node)
               ? presumed(router, *node, "interface addresses")
               : nullptr;
  }

  const Reading* reading_;
  const std::vector<Router>* routers_;
  std::map<std::string_view, std::size_t> uses_;
  std::vector<Candidates> candidates_;
  // The nodes whose addresses some router has.
  std::set<const v1::Node*> wired_;
  std::vector<const v1::Node*> found_;
  std::set<const v1::Node*> taken_;
};

// A router id is worth more than a system id, since other protocols know it too.
const std::string& id_to_keep(const Router& router, const v1::Node& node) {
  const bool keep = node.has_router_id() && kind_of_id(node.router_id()) != IdKind::kSystem &&
                    !ids_conflict(router, node) &&
                    (router.router_id.empty() || router.ids.contains(node.router_id()));
  return keep ? node.router_id() : router.id();
}

void tell_of_other_names(const Reading& reading, const std::vector<Router>& routers,
                         const NodeList& nodes, const std::set<std::string_view>& taken) {
  std::size_t renamed = 0;
  std::string example;
  auto node = nodes.begin();
  for (const Router& router : routers) {
    const std::string& id = (node++)->id();
    if (router.name.empty() || id == router.name) {
      continue;
    }
    if (taken.contains(router.name)) {
      reading.warn(fmt::format(
          "the router with the id {0} is called {1}, like another router's node, which keeps its "
          "demands; it is the node {2}. If it replaces that router, use `fluxo node set {1} "
          "--router-id {0}` and load again",
          quote(router.id()), quote(router.name), quote(id)));
    } else if (id != long_label(router) && renamed++ == 0) {
      example = fmt::format("router {} is the node {}", quote(router.name), quote(id));
    }
  }
  if (renamed > 0) {
    reading.note(fmt::format("a node keeps its name when its router's changes: {}{}", example,
                             renamed > 1 ? fmt::format(", and so for {} more", renamed - 1) : ""));
  }
}

}  // namespace

std::vector<const v1::Node*> find_live_nodes(const Reading& reading,
                                             const std::vector<Router>& routers,
                                             const v1::Network& live) {
  return Matcher(reading, routers, live).match();
}

NodeList nodes_of_routers(const Reading& reading, const std::vector<Router>& routers,
                          const std::vector<const v1::Node*>& found, const NodeList& staying) {
  std::set<std::string_view> taken;
  for (const v1::Node& node : staying) {
    taken.insert(node.id());
  }
  for (const v1::Node* node : found) {
    if (node != nullptr) {
      taken.insert(node->id());
    }
  }
  UniqueNames names;
  for (const std::string_view name : taken) {
    names.take(std::string(name));
  }
  const std::map<std::string_view, std::size_t> uses = label_uses(routers);
  std::size_t sharing = 0;
  NodeList nodes;
  for (std::size_t i = 0; i < routers.size(); ++i) {
    const Router& router = routers[i];
    v1::Node& node = *nodes.Add();
    const bool shared = uses.at(router.label()) > 1 || taken.contains(router.label());
    if (found[i] == nullptr) {
      sharing += shared ? 1U : 0U;
      node.set_id(names.take(shared ? long_label(router) : router.label()));
    } else {
      node.set_id(found[i]->id());
    }
    if (const std::string& id = found[i] == nullptr ? router.id() : id_to_keep(router, *found[i]);
        !id.empty()) {
      node.set_router_id(id);
    }
    if (router.node_sid != 0) {
      node.set_node_sid(router.node_sid);
    }
  }
  if (sharing > 0) {
    reading.note(fmt::format("routers that share a name are called NAME#VERTEX-ID: {}", sharing));
  }
  tell_of_other_names(reading, routers, nodes, taken);
  return nodes;
}

}  // namespace fluxo::formats
