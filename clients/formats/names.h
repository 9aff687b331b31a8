#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include "clients/formats/reading.h"
#include "clients/formats/text/numbers.h"

namespace fluxo::formats {

// Gives out names that differ from each other: A>B, then A>B#2, and so on.
class UniqueNames {
 public:
  std::string take(const std::string& wanted) {
    std::size_t uses = ++uses_[wanted];
    if (uses == 1) {
      return wanted;
    }
    ++repeats_;
    std::string name = fmt::format("{}#{}", wanted, uses);
    while (!uses_.emplace(name, 1).second) {
      name = fmt::format("{}#{}", wanted, ++uses);
    }
    uses_[wanted] = uses;
    return name;
  }

  std::size_t repeats() const { return repeats_; }

 private:
  absl::flat_hash_map<std::string, std::size_t> uses_;
  std::size_t repeats_ = 0;
};

// The nodes that demands may name, by id or else by alias. It borrows the list.
class KnownNodes {
 public:
  explicit KnownNodes(const NodeList& nodes);

  // The node's id, which may be a view of `name`. Throws an InputError that names `field` if there
  // is no such node, or more than one.
  std::string_view operator()(std::string_view field, std::string_view name) const;
  // The same for a heading, whose letter case need not be that of its node.
  std::string_view in_heading(std::string_view field, std::string_view name) const;

  std::size_t size() const { return names_.size(); }
  bool contains(std::string_view name) const {
    return names_.contains(name) || aliases_.contains(name);
  }
  bool is_alias(std::string_view name) const {
    return !names_.contains(name) && aliases_.contains(name);
  }

 private:
  std::vector<std::string_view> all_names() const;
  std::string hint_for(std::string_view name) const;

  absl::flat_hash_set<std::string_view> names_;
  // The ids of the nodes that have each.
  absl::flat_hash_map<std::string_view, std::vector<std::string_view>> aliases_;
};

}  // namespace fluxo::formats
