#pragma once

#include <algorithm>
#include <string>
#include <string_view>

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

// The nodes that demands may name. It borrows the list.
class KnownNodes {
 public:
  explicit KnownNodes(const NodeList& nodes) {
    for (const v1::Node& node : nodes) {
      names_.insert(node.id());
    }
  }

  // Throws an InputError that names `field` if there is no such node.
  std::string_view operator()(std::string_view field, std::string_view name) const {
    if (!names_.contains(name)) {
      Suggestion suggestion(name);
      for (const std::string_view known : names_) {
        suggestion.consider(known);
      }
      throw InputError(fmt::format("{}: unknown node {}{}", field, quote(name),
                                   names_.empty() ? "; give a topology too" : suggestion.hint()));
    }
    return name;
  }

  // The same for a heading, whose letter case need not be that of its node.
  std::string_view in_heading(std::string_view field, std::string_view name) const {
    if (names_.contains(name)) {
      return name;
    }
    const auto alike = [lower = lowercase(name)](std::string_view known) {
      return lowercase(known) == lower;
    };
    return std::ranges::count_if(names_, alike) == 1 ? *std::ranges::find_if(names_, alike)
                                                     : (*this)(field, name);
  }

 private:
  absl::flat_hash_set<std::string_view> names_;
};

}  // namespace fluxo::formats
