#pragma once

#include <set>
#include <string>
#include <vector>

#include "solver/model/elements.h"

namespace fluxo {

// Collects the tags that demands name, to find those that no arc has. Such a tag is allowed, since
// an arc may get it later, but more often it is misspelt.
class TagCheck {
 public:
  template <class Names>
  void add_tags(const Names& tags) {
    tags_.insert(tags.begin(), tags.end());
  }
  void add(const Demand& demand);
  void add(const Demands& demands);

  // Sorted, and at most 100. It looks at the arcs only if there is a tag to look for.
  std::vector<std::string> unknown(const Arcs& arcs) const;

 private:
  std::set<std::string> tags_;
};

}  // namespace fluxo
